"""The options with which a verb names a recording's channels, and how it is replayed."""

from collections.abc import Callable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

import click

_Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_option = click.option
_CHANNEL_OPTIONS = (
    _option("--ecg", metavar="C", help="The ECG channel's name, or its index from 0."),
    _option("--bcg", metavar="C", help="The BCG channel's name, or its index from 0."),
    _option("--ppg", metavar="C", help="A PPG channel in any unit, or two as A,B for the hub."),
    _option("--red", metavar="C", help="The red PPG channel, with its DC."),
    _option("--ir", metavar="C", help="The infrared PPG channel, with its DC."),
    _option("--acc", metavar="X,Y,Z", help="The three axes of acceleration, for the hub."),
    _option("--acc-g", type=float, metavar="G", help="The g in one unit of those axes."),
    _option("--fs", type=float, metavar="HZ", help="The sample rate, in place of the file's."),
)
_OPTIONS = (
    *_CHANNEL_OPTIONS,
    _option("--abp", metavar="C", help="An arterial line in mmHg, as a reference."),
    _option("--readings", type=Path, metavar="FILE", help="A table of reference readings."),
    _option("--bcg-mg", type=float, metavar="MG", help="The mG in one unit of the BCG."),
    _option("--spo2-curve", metavar="A,B[,C]|max30102", help="SpO2 is A + B R + C R^2."),
    _option("--invert-bcg", is_flag=True, help="Negate the BCG, if its J wave points down."),
    _option("--upright-bcg", is_flag=True, help="State that the BCG's J wave points up."),
    _option("--manoeuvre", metavar="NAME", help="For the synthetic subject: valsalva, tilt, ..."),
    _option("--core", metavar="hub|monitor|ptt_processor", help="Default: the hub."),
    _option("--detector", default="ptt", metavar="ptt|asic", help="The core that finds R waves."),
    _option("--engine", default="rtl", metavar="rtl|golden", help="golden needs no compiler."),
)
_COHORT_OPTIONS = (
    _option("--jobs", type=click.IntRange(1), metavar="N", help="At once. Default: every core."),
    _option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster."),
)


def _adding(options: Sequence[_Decorator]) -> _Decorator:
    return lambda command: reduce(lambda wrapped, add: add(wrapped), reversed(options), command)


channel_options = _adding(_CHANNEL_OPTIONS)
replay_options = _adding(_OPTIONS)
cohort_options = _adding(_COHORT_OPTIONS)
