"""Whether lines like ``12,345`` hold one number with a decimal comma, or two whole numbers."""

import re

import numpy as np

from auricle.recordings.readers.text.cells import texts
from auricle.recordings.readers.text.heading import is_setting, is_telling
from auricle.recordings.readers.text.metadata import COMMENT, Metadata, is_units

_LINE = re.compile(r"([-+]?\d{1,15})(?:,(\d{1,20})([eE][-+]?\d+)?)?")
_FEWEST = 10
_DECIDE = "to decide, put a line above the samples with one name, or with two names and a comma"
_ONE, _TWO = (True, ""), (False, "")
_PERHAPS_ONE = (
    True,
    f"took each line for one number with a decimal comma, but it could be two; {_DECIDE}",
)
_PERHAPS_TWO = (
    False,
    f"took each line for two numbers, but it could be one with a decimal comma; {_DECIDE}",
)


def judge(lines: list[str], above: list[str]) -> tuple[bool, str]:
    """Whether it is one, and what to tell the user if the other reading is plausible too."""
    names = _count_names(above)
    matches = [_LINE.fullmatch(line.strip()) for line in lines]
    pairs = [found for found in matches if found and found[2]]
    if len(pairs) < _FEWEST or matches.count(None) > 0.02 * len(lines) + 5:
        return _TWO
    wholes, digits = [found[1] for found in pairs], [found[2] for found in pairs]
    steps = np.diff(np.array(wholes, np.float64))
    is_counter = (steps > 0).mean() > 0.95
    if is_counter or _often(r"[-+]?0\d+", wholes):
        return _TWO
    # No whole number is written as -0 or 05.
    if _often("-0", wholes) or _often(r"0\d+", digits) or any(found[3] for found in pairs):
        return _PERHAPS_TWO if names > 1 else _ONE
    if names > 1:
        return _TWO
    # Decimals have one length, or else they have lost the zeros at their end.
    if len(set(map(len, digits))) > 1 and _often(r"\d+0", digits):
        return _TWO
    changes = np.abs(np.diff(np.array([f"0.{each}" for each in digits], np.float64)))
    # Decimals change at random when the whole part moves, and a second signal does not.
    moving = changes[steps != 0]
    is_smooth = len(moving) >= _FEWEST and moving.mean() < 0.1
    if is_smooth:
        return _PERHAPS_TWO if names else _TWO
    if names:
        return _ONE
    if len(set(digits)) >= 8 and len(digits[0]) == 1 and len(moving) >= _FEWEST:
        return _PERHAPS_ONE
    return _TWO if set(digits) <= {"0", "1"} else _PERHAPS_TWO


def _often(pattern: str, cells: list[str]) -> bool:
    """More often than damage would explain."""
    return sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > max(len(cells) / 200, 1)


def _count_names(above: list[str]) -> int:
    lines = [line for line in above if line.strip()]
    plain = [line for line in lines if not COMMENT.match(line)]
    if plain and re.fullmatch(r"(\D+)\d+\W*, *\1\d+\W*", plain[-1]):
        return 2  # Numbered alike, as ch1 and ch2 are.
    row = texts(lines[-1].lstrip("#% "), ",") if lines else []
    if row and not is_setting(lines[-1], row):
        is_far = not above[-1].strip() or COMMENT.match(lines[-1]) or len(lines) > 2
        if (
            any(map(is_telling, row))
            or is_units(row)
            or not (is_far or re.search(r" |\.\.", row[0]))
        ):
            return len(row)
    return next((len(names) for names in Metadata(above).names()), 0)
