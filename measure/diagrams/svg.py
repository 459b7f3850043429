"""A white page of lines, boxes and text. The same calls always give the same bytes."""

from collections.abc import Iterable
from html import escape

Point = tuple[float, float]

WIDTH = 900
LINE_HEIGHT = 16
INK, GREY, BLUE, RED = "#1f2933", "#66707a", "#1f5fa8", "#b3372a"
PALE_BLUE, PALE_AMBER, PALE_GREY, PALE_RED = "#dfecfa", "#fdf0d5", "#f1f3f5", "#fadfdb"


class Page:
    def __init__(self, title: str) -> None:
        self._title = title
        self._shapes: list[str] = []

    def text(
        self,
        at: Point,
        words: str,
        *,
        anchor: str = "middle",
        colour: str = INK,
        size: int = 13,
        bold: bool = False,
    ) -> None:
        """Lines of text, centred on the height of ``at``."""
        lines = words.splitlines()
        weight = ' font-weight="bold"' * bold
        for number, line in enumerate(lines):
            y = at[1] + (number - (len(lines) - 1) / 2) * LINE_HEIGHT + size / 3
            self._shapes.append(
                f'<text x="{_short(at[0])}" y="{_short(y)}" text-anchor="{anchor}" '
                f'font-size="{size}" fill="{colour}"{weight}>{escape(line, quote=False)}</text>'
            )

    def line(self, points: Iterable[Point], *, colour: str = INK, fill: str = "none") -> None:
        path = " ".join(f"{_short(x)},{_short(y)}" for x, y in points)
        self._shapes.append(f'<polyline points="{path}" fill="{fill}" stroke="{colour}"/>')

    def guide(self, x: float, top: float, bottom: float) -> None:
        """A dashed upright line, behind everything else."""
        path = f"M{_short(x)} {_short(top)}V{_short(bottom)}"
        self._shapes.insert(0, f'<path d="{path}" stroke="{GREY}" stroke-dasharray="2 4"/>')

    def arrow(self, *points: Point, both: bool = False, colour: str = INK) -> None:
        self.line(points, colour=colour)
        for tail, tip in [(points[-2], points[-1]), *[(points[1], points[0])] * both]:
            end = complex(*tip)
            back = (complex(*tail) - end) / abs(complex(*tail) - end)
            head = (end + back * (6 + 2.5j), end, end + back * (6 - 2.5j))
            self.line([(z.real, z.imag) for z in head], colour=colour, fill=colour)

    def rectangle(self, corner: Point, size: Point, fill: str, *, edge: str = GREY) -> None:
        x, y, width, height = map(_short, (*corner, *size))
        self._shapes.append(
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="3" '
            f'fill="{fill}" stroke="{edge}"/>'
        )

    def svg(self, height: float) -> str:
        size = f'width="{WIDTH}" height="{_short(height)}"'
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} '
                f'{_short(height)}" font-family="Helvetica, Arial, sans-serif" '
                'stroke-width="1.2">',
                f"<title>{escape(self._title, quote=False)}</title>",
                f'<rect {size} fill="white"/>',
                *self._shapes,
                "</svg>\n",
            ]
        )


def _short(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")
