import subprocess
import sys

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
