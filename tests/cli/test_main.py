import subprocess
import sys
from pathlib import Path

import pytest

_HELP = """
import sys
from auricle.cli.main import auricle, main
for verb in ([], *([name] for name in auricle.list_commands(None))):
    assert main([*verb, "--help"]) == 0
print("imported:", *sorted({"amaranth", "cocotb", "numpy", "scipy"} & set(sys.modules)))
"""


def test_help_imports_nothing_that_is_slow():
    done = subprocess.run([sys.executable, "-c", _HELP], capture_output=True, text=True, check=True)
    assert "Replay recordings" in done.stdout
    assert done.stdout.splitlines()[-1] == "imported:"


@pytest.mark.parametrize(
    ("command", "default"),
    [
        ("run r.csv --fs 250 --engine golden", "is the extended build"),
        ("run . --fs 250 --engine golden --jobs 1", "is the extended build"),
        ("export ptt_processor --out rtl", "is the published build"),
        ("bitstream ptt_processor --board icebreaker", "a published and an extended bitstream"),
    ],
)
def test_a_default_build_is_named_and_a_chosen_one_is_not(auricle, command, default, monkeypatch):
    monkeypatch.setattr("auricle.boards.bitstream", lambda *_, **__: [])
    Path("r.csv").write_text("ecg\n" + "1\n" * 500)
    status, out, err = auricle(*command.split())
    # The output of the other two is a list of paths, which a script may read.
    assert (status, default in (out if command.startswith("run") else err)) == (0, True)
    status, out, err = auricle(*command.split(), "--build", "published")
    assert (status, "defaults to" in out + err) == (0, False)
