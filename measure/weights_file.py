"""Fitted weights as the text of a module in spec/."""

import textwrap

from auricle.spec.hub.networks import Network, Weights


def source(fitted: Network | Weights, whose: str, script: str) -> str:
    kind = type(fitted).__name__
    return "\n".join(
        [
            f'"""{whose} weights, as `python -m measure.{script}` wrote them."""\n',
            f"from auricle.spec.hub.networks import {', '.join(sorted({'Network', kind}))}\n",
            f"{kind.upper()} = {kind}(",
            *(_rows(each, 1) for each in fitted),
            ")  # fmt: skip\n",
        ]
    )


def _rows(values: tuple[object, ...], depth: int) -> str:
    indent = "    " * depth
    if isinstance(values[0], int):
        return textwrap.fill(
            f"{values},", 100, initial_indent=indent, subsequent_indent=f"{indent} "
        )
    inner = (_rows(each, depth + 1) for each in values if isinstance(each, tuple))
    opening = "Network(" if isinstance(values, Network) else "("
    return "\n".join([indent + opening, *inner, f"{indent}),"])
