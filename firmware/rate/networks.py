"""The network that weighs each rate, on the clues as they stand."""

from auricle.firmware.language import Array, State, Table
from auricle.firmware.rate.clues import Clues
from auricle.spec.hub import networks
from auricle.spec.hub.fitted import WEIGHTS

_OF_BIN = len(networks.BIN_CLUES)
_OF_RATE = _OF_BIN + len(networks.SCENE_CLUES)
_RATES = WEIGHTS.rates
_RATE_WEIGHTS, _RATE_BIASES = Table(sum(_RATES.weights, ())), Table(_RATES.biases)
_LIKELY, _JUMP = map(Table, _RATES.outputs)


class Weights(State):
    """Of the rates' eight units. That network runs for many bins, so its loop is written out."""

    a = Array(_OF_RATE)
    b = Array(_OF_RATE)
    c = Array(_OF_RATE)
    d = Array(_OF_RATE)
    e = Array(_OF_RATE)
    f = Array(_OF_RATE)
    g = Array(_OF_RATE)
    h = Array(_OF_RATE)


class Scores(State):
    """A bin's two outputs. ``of_scene`` has what each unit begins with, which all bins share."""

    of_scene = Array(networks.RATE_UNITS)
    likely = 0
    jump = 0


def prepare_networks() -> None:
    for at in range(_OF_RATE):
        Weights.a[at] = _RATE_WEIGHTS[at]
        Weights.b[at] = _RATE_WEIGHTS[at + _OF_RATE]
        Weights.c[at] = _RATE_WEIGHTS[at + 2 * _OF_RATE]
        Weights.d[at] = _RATE_WEIGHTS[at + 3 * _OF_RATE]
        Weights.e[at] = _RATE_WEIGHTS[at + 4 * _OF_RATE]
        Weights.f[at] = _RATE_WEIGHTS[at + 5 * _OF_RATE]
        Weights.g[at] = _RATE_WEIGHTS[at + 6 * _OF_RATE]
        Weights.h[at] = _RATE_WEIGHTS[at + 7 * _OF_RATE]


def weigh_scene() -> None:
    for unit in range(networks.RATE_UNITS):
        total = _RATE_BIASES[unit] << networks.BIAS_SHIFT
        for at in range(_OF_BIN, _OF_RATE):
            total += _RATE_WEIGHTS[unit * _OF_RATE + at] * Clues.values[at]
        Scores.of_scene[unit] = total


def weigh_bin() -> None:
    """It leaves the ``Scores``."""
    a = b = c = d = e = f = g = h = 0
    for at in range(_OF_BIN):
        clue = Clues.values[at]
        a += Weights.a[at] * clue
        b += Weights.b[at] * clue
        c += Weights.c[at] * clue
        d += Weights.d[at] * clue
        e += Weights.e[at] * clue
        f += Weights.f[at] * clue
        g += Weights.g[at] * clue
        h += Weights.h[at] * clue
    Scores.likely, Scores.jump = _RATES.offsets[0], _RATES.offsets[1]
    _add_unit(0, a)
    _add_unit(1, b)
    _add_unit(2, c)
    _add_unit(3, d)
    _add_unit(4, e)
    _add_unit(5, f)
    _add_unit(6, g)
    _add_unit(7, h)


def _add_unit(unit: int, total: int) -> None:
    total += Scores.of_scene[unit]
    if total > 0:
        Scores.likely += total * _LIKELY[unit] >> 15
        Scores.jump += total * _JUMP[unit] >> 15
