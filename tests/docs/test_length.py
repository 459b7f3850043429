"""The manual stays short enough to read in an evening."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"


def words(page):
    """Those with a letter, in tables too. Blocks of code and the targets of links are no prose."""
    prose = re.sub(r"```.*?```|(?<=\])\([^)]*\)", " ", page.read_text(), flags=re.S)
    return sum(any(map(str.isalpha, word)) for word in prose.split())


def test_the_readme_is_short():
    assert words(README) <= 900


def test_the_manual_is_short():
    """The generated pages of docs/registers/ are for looking up, and do not count."""
    counts = {page.name: words(page) for page in (README, *(ROOT / "docs").glob("*.md"))}
    assert sum(counts.values()) <= 30_000, counts
