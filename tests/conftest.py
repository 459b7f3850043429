import os
from pathlib import Path

import pytest
from hypothesis import settings

from auricle.analysis.synthetic_recording import record_subject
from auricle.cli.main import main
from auricle.sim.benches import simulators
from auricle.spec.errors import ToolError

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("AURICLE_DATA")
    if not folder:
        pytest.skip("AURICLE_DATA does not name the folder of real recordings")
    return Path(folder).absolute()


@pytest.fixture(params=simulators.SIMULATORS)
def simulator(request):
    try:
        return simulators.choose(request.param)
    except ToolError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def osu_liberty():
    path = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
    if not path.exists() and not os.environ.get("CI"):
        pytest.skip("there is no 180 nm cell library (Debian: apt install qflow-tech-osu018)")
    return path


@pytest.fixture(scope="session")
def short_recording():
    return record_subject(duration_s=20)[0]


@pytest.fixture
def auricle(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder; returns its status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def call(*args):
        status = main([str(arg) for arg in args])
        return status, *capsys.readouterr()

    return call
