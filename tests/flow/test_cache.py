import sys
import time

import pytest

from auricle.flow.cache import cached
from auricle.flow.tools import call
from auricle.spec.errors import ToolError


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("AURICLE_CACHE", str(tmp_path / "cache"))


def test_builds_once_for_each_input():
    built = []
    folders = [cached("x", [text], built.append) for text in ("a", "b", "a")]
    assert built == folders[:2]
    assert folders[2] == folders[0] != folders[1]


def test_a_failed_build_keeps_its_log_and_is_not_reused(tmp_path):
    with pytest.raises(ToolError, match=r"tool failed.*tool\.log"):
        cached("x", [], lambda f: call("tool", [sys.executable, "-c", "exit('why')"], f))
    (log,) = tmp_path.rglob("tool.log")
    assert log.read_text() == "why\n"
    assert [path.name for path in cached("x", [], lambda folder: None).iterdir()] == ["finished"]


def test_an_unusable_cache_names_the_mend(tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(ToolError, match="AURICLE_CACHE"):
        cached("x", [], print)


@pytest.mark.parametrize("name", ["deep/design.v", "finished"])
@pytest.mark.parametrize("left", [b"", b"modu", b"\0" * 9, None])
def test_an_entry_that_is_cut_zeroed_or_partly_lost_is_built_again(name, left):
    def build(folder):
        (folder / "deep").mkdir()
        (folder / "deep/design.v").write_text("module a;")
        built.append(folder)

    built = []
    path = cached("x", [], build) / name
    time.sleep(0.02)  # A file's times move in ticks.
    path.unlink() if left is None else path.write_bytes(left)
    texts = [(cached("x", [], build) / "deep/design.v").read_text() for _ in range(2)]
    assert (texts, len(built)) == (["module a;"] * 2, 2)
