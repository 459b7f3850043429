"""The manual's diagrams are those that the present models and RTL give."""

import re

import pytest

pytest.importorskip("yowasp_wavedrom", reason="WaveDrom has no wheel after Python 3.12")

from measure.diagrams.__main__ import DIAGRAMS, FOLDER

# As WaveDrom, Schemdraw and Matplotlib each come to write it.
WHITE_PAGE = re.compile(
    r'<rect width="100%" height="100%" fill="white"/>'
    r"|<svg [^>]*background-color:white"
    r'|<g id="patch_1">\s*<path [^>]*fill: #ffffff'
)


def test_every_file_has_a_drawing():
    assert {path.name for path in FOLDER.iterdir()} == set(DIAGRAMS)


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_diagram_is_current_and_readable_on_a_dark_page(name):
    drawn = DIAGRAMS[name]()
    white = bool(WHITE_PAGE.search(drawn)) and "prefers-color-scheme" not in drawn
    assert white, "the page must be white in every theme"
    current = drawn == (FOLDER / name).read_text(encoding="utf-8")
    assert current, "run `make diagrams`, and look at what changed"
