import json
import os
import shutil
from hashlib import sha256
from pathlib import Path
from types import SimpleNamespace

import pytest

from auricle.boards import bitstreams
from auricle.sim.power.estimate import write_shares
from auricle.sim.power.shares import Share
from auricle.spec.cores import PPG_CORE
from auricle.spec.errors import InputError

PLAIN = ("export", "ptt_processor", "--build", "published", "--out", "chip")
PROJECT = (*PLAIN, "--target", "tinytapeout")
OTHER = ("--set", "window_words=40")
FILES = [
    *((PLAIN, f"ptt_processor{suffix}") for suffix in (".v", ".md")),
    *((PROJECT, name) for name in ("README.md", ".gitignore", "test/Makefile", "src/config.json")),
]


def contents(folder="chip"):
    found = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def visible(folder):
    return {name: each for name, each in contents(folder).items() if ".auricle" not in name}


def assert_refused(auricle, command, name):
    before = contents()
    status, out, error = auricle(*command)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert f"{Path('chip', name)} would be lost" in error
    assert contents() == before


def edit(name, later_s=0):
    path = Path("chip", name)
    path.write_text(path.read_text() + "mine\n")
    os.utime(path, (path.stat().st_mtime + later_s,) * 2)


@pytest.mark.parametrize(("command", "name"), FILES)
def test_a_file_of_the_users_stops_the_export(auricle, command, name):
    Path("chip", name).parent.mkdir(parents=True)
    Path("chip", name).write_text("mine\n")
    assert_refused(auricle, command, name)


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(("command", "name"), FILES)
def test_so_does_one_that_the_user_has_edited(auricle, command, name, listed):
    auricle(*command)
    if not listed:
        shutil.rmtree("chip/.auricle")
    edit(name, later_s=0 if listed else 60)
    assert_refused(auricle, command, name)
    Path("chip", name).rename("moved")
    assert auricle(*command)[0] == 0


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("command", [PLAIN, PROJECT])
def test_an_earlier_export_is_replaced(auricle, command, listed):
    auricle(*command)
    if not listed:
        shutil.rmtree("chip/.auricle")
    assert auricle(*command, *OTHER)[0] == auricle(*command, *OTHER, "--out", "fresh")[0] == 0
    assert visible("chip") == visible("fresh")
    assert Path("chip/.auricle/replaced").exists() != listed


def test_without_the_list_an_edit_that_cannot_be_seen_is_kept_as_a_copy(auricle):
    auricle(*PROJECT)
    shutil.rmtree("chip/.auricle")
    edit("test/Makefile")
    mine = contents()["test/Makefile"]
    status, _, notice = auricle(*PROJECT)
    assert (status, list(contents("chip/.auricle/replaced").values())) == (0, [mine])
    assert str(Path("chip/.auricle/replaced")) in notice


def test_without_the_list_a_readme_of_the_same_age_is_still_the_users(auricle):
    auricle(*PROJECT)
    shutil.rmtree("chip/.auricle")
    Path("chip/README.md").write_text("mine\n")
    assert_refused(auricle, PROJECT, "README.md")


def test_exports_of_two_names_share_a_folder(auricle):
    for options in ((), ("--name", "other"), OTHER):
        assert auricle(*PLAIN, *options)[0] == 0
    assert {"other.v", "ptt_processor.v"} <= contents().keys()


@pytest.mark.parametrize("name", ["../away/file", "link/file", "{}/away/file"])
def test_a_list_cannot_have_a_file_outside_the_folder_removed(auricle, tmp_path, name):
    auricle(*PLAIN)
    Path("away").mkdir()
    Path("away/file").write_bytes(b"mine")
    Path("chip/link").symlink_to("../away")
    (path,) = Path("chip/.auricle").iterdir()
    listed = json.loads(path.read_text())
    listed["files"][name.format(tmp_path)] = [sha256(b"mine").hexdigest()]
    path.write_text(json.dumps(listed))
    assert auricle(*PLAIN)[0] == 0
    assert Path("away/file").exists()


def test_an_edited_table_of_pins_stops_a_bitstream(auricle, monkeypatch):
    placed = bitstreams.Placed(Path("top.bin"), 0, 0, 0, 0, "| Port, bit 0 first | icebreaker |\n")
    monkeypatch.setattr(bitstreams, "place", lambda *_: placed)
    command = ("bitstream", "ppg_core", "--board", "icebreaker", "--out", "chip")
    for bits in ("first", "second", "third"):
        if bits == "third":
            shutil.rmtree("chip/.auricle")
        Path("top.bin").write_text(bits)
        assert auricle(*command)[0] == 0
        assert Path("chip/ppg_core-published-icebreaker.bin").read_text() == bits
    edit("ppg_core-published-icebreaker.pins.md")
    assert_refused(auricle, command, "ppg_core-published-icebreaker.pins.md")


def test_an_edited_table_of_power_is_not_replaced(tmp_path):
    def write(cells):
        shares = [Share("fifo", cells, 1, 1, None)]
        found = SimpleNamespace(core=PPG_CORE, build="published", shares=shares)
        return write_shares([found], tmp_path, [])[0]

    write(1)
    table = write(2)
    table.write_text(table.read_text() + "mine\n")
    with pytest.raises(InputError, match="would be lost"):
        write(3)
