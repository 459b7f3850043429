"""What every page of Plotly figures shares. Plotly reads markup, so no text in them is a file's."""

from importlib.resources import files
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

Figure = dict[str, Any]
OURS, MARK = "#0b6bb5", "#c2255c"
_GRID = {"zeroline": False, "gridcolor": "#e8ebef"}


def figure(data: list[Figure], height: int, **layout: Any) -> Figure:
    margin = {"l": 64, "r": 12, "t": 34, "b": 42}
    legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    font = {"family": "system-ui, sans-serif", "size": 12}
    common = {"height": height, "margin": margin, "legend": legend, "font": font}
    return {"data": data, "layout": common | layout}


def axis(text: str, **more: Any) -> Figure:
    return {"title": {"text": text}, "automargin": True, **_GRID, **more}


def as_page(template: str, figures: dict[str, list[Figure]], **values: Any) -> str:
    """It needs no network. Each list of ``figures`` fills the element of that id."""
    loader = jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8"))
    pages = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    return pages.get_template(template).render(figures=figures, plotly=get_plotlyjs(), **values)
