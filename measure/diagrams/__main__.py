"""Draw every diagram of the manual."""

from pathlib import Path

from . import DIAGRAMS

for name, draw in DIAGRAMS.items():
    (Path(__file__).parents[2] / "docs" / "diagrams" / f"{name}.svg").write_text(draw())
