import sys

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
