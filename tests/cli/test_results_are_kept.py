"""A run replaces only what it wrote for the same recording, and leaves nothing stale."""

import json
from pathlib import Path

import numpy as np
import pytest

from auricle.flow import output_files
from auricle.flow.own_files import OwnFiles

OUT = Path("auricle-out")


@pytest.fixture
def run(auricle):
    for name, period_s in (("sub1/ecg.csv", 0.8), ("sub2/ecg.csv", 1.0)):
        Path(name).parent.mkdir()
        ecg = np.exp(-((np.arange(0, 12, 0.004) % period_s - 0.4) ** 2) / 2e-4)
        np.savetxt(name, ecg, header="ecg", comments="")

    def call(*arguments):
        status, _, err = auricle("run", *arguments, "--fs", 250, "--engine", "golden", "--jobs", 1)
        return status, err

    return call


def contents():
    return {path.name: path.read_bytes() for path in OUT.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("given", "name"),
    [("sub1/ecg.csv", "ecg.qrs"), ("sub1", "ecg.qrs"), ("sub1", "summary.csv")],
)
@pytest.mark.parametrize("after_a_run", [False, True])
def test_a_users_own_file_is_kept(run, given, name, after_a_run):
    OUT.mkdir()
    assert not after_a_run or run(given)[0] == 0
    (OUT / name).write_text("mine")
    status, err = run(given)
    assert (status, f"{name} would be lost" in err, contents()[name]) == (2, True, b"mine")


@pytest.mark.parametrize("ending", ["/ecg.csv", ""])
def test_another_recording_of_the_same_name_is_refused(run, ending):
    run(f"sub1{ending}", "--core", "hub")
    before = contents()
    status, err = run(f"sub2{ending}")
    assert (status, "is a result of" in err, "sub1/ecg.csv" in err) == (2, True, True)
    assert contents() == before
    assert json.loads(before["ecg.result.json"])["file"] == str(Path("sub1/ecg.csv").resolve())
    for path in OUT.glob("[!.]*"):
        path.unlink()
    assert run(f"sub2{ending}")[0] == 0


def test_the_same_recording_is_replaced_and_nothing_is_stale(run):
    OwnFiles(OUT, "ecg", [Path("sub1/ecg.csv")]).write({"ecg.hub.vcd": "waves"})
    Path("study").mkdir()
    for name in ("sub1", OUT):
        Path(name).rename(Path("study", name))
    assert run("study/sub1/../sub1/ecg.csv", "--out", "study" / OUT) == (0, "")
    assert not Path("study", OUT, "ecg.hub.vcd").exists()


def test_results_without_their_list_are_replaced_only_by_the_same_beats(run):
    run("sub1")
    for path in OUT.glob(".auricle/*"):
        path.unlink()
    before = contents()
    assert (run("sub2/ecg.csv")[0], contents() == before) == (2, True)
    (OUT / "ecg.qrs").write_text("corrected")
    assert run("sub1/ecg.csv")[0] == 2
    (OUT / "ecg.qrs").write_bytes(before["ecg.qrs"])
    assert run("sub1")[0] == 0


@pytest.mark.parametrize("survivors", range(3))
def test_a_run_that_is_killed_as_it_replaces_can_be_repeated(tmp_path, monkeypatch, survivors):
    def write(text):
        OwnFiles(tmp_path, "a", [tmp_path / "source"]).write({"a.1": text, "a.2": text})

    def replace_some(draft, target):
        if next(count) == survivors:
            raise KeyboardInterrupt
        return draft.rename(target)

    write("old")
    count = iter(range(9))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(output_files.Path, "replace", replace_some)
        write("new")
    write("newest")
    assert (tmp_path / "a.1").read_text() == "newest"
