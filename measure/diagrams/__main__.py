"""Draw every diagram of the manual: each public function of these modules draws one."""

from collections.abc import Callable
from inspect import getmembers, isfunction
from pathlib import Path

from . import blocks, signals, timing

FOLDER = Path(__file__).parents[2] / "docs" / "diagrams"
DIAGRAMS: dict[str, Callable[[], str]] = {
    f"{name}.svg": draw
    for module in (blocks, signals, timing)
    for name, draw in getmembers(module, isfunction)
    if draw.__module__ == module.__name__ and not name.startswith("_")
}

if __name__ == "__main__":
    for name, draw in DIAGRAMS.items():
        (FOLDER / name).write_text(draw(), encoding="utf-8")
