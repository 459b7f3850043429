import pytest

from auricle.flow.output_files import write_files
from auricle.spec.errors import InputError


def test_a_failed_write_leaves_the_older_results_whole(tmp_path):
    def fill_up():
        yield "ne"
        raise OSError(28, "No space left on device")

    write_files(tmp_path, {"a": "old", "b": "old"})
    with pytest.raises(InputError, match="No space left"):
        write_files(tmp_path, {"a": "new", "b": fill_up()})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "b": "old"}


@pytest.mark.parametrize(
    ("name", "message"), [("folder", "is a folder"), ("x" * 300, "too long"), ("in", "is an input")]
)
def test_one_name_that_cannot_be_written_stops_all(tmp_path, name, message):
    (tmp_path / "folder").mkdir()
    (tmp_path / "in").write_text("kept")
    (tmp_path / "link").symlink_to("in")
    with pytest.raises(InputError, match=message):
        write_files(tmp_path, {"a": "new", name: "new"}, [tmp_path / "link"])
    assert ((tmp_path / "a").exists(), (tmp_path / "in").read_text()) == (False, "kept")
