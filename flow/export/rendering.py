"""Filling in the files under ``templates/``."""

from importlib.resources import files

import jinja2

from auricle.flow.export.choice import LICENCE, Choice
from auricle.spec.buses import WORD_BYTES
from auricle.spec.parameters import values_of

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FunctionLoader(
        lambda name: (files(__package__) / "templates" / f"{name}.j2").read_text()
    ),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, choice: Choice, **more: object) -> str:
    """A template sees each attribute of ``choice``, and ``more``."""
    return _TEMPLATES.get_template(template).render(
        **vars(choice),
        name=choice.name,
        origin=choice.origin,
        licence=LICENCE,
        values=values_of(choice.params),
        word_bytes=WORD_BYTES,
        **more,
    )
