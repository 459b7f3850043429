"""Comparison of RTL with golden values, with no tolerance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

from auricle.spec import ptt_processor as ptt
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError

_MESSAGES_KEPT = 5


@dataclass
class Tally:
    """How many values were compared and how many differed, with the first few differences."""

    compared: int = 0
    mismatches: int = 0
    messages: list[str] = field(default_factory=list)

    def value(self, what: str, rtl: object, golden: object) -> None:
        self.compared += 1
        if rtl != golden:
            shown = int(golden) if isinstance(golden, bool) else golden
            self.fail(f"{what}: RTL {rtl}, golden {shown}")

    def series(
        self, what: str, rtl: ArrayLike, golden: ArrayLike, *, unit: str = "sample", first: int = 0
    ) -> None:
        """Compare one by one; a value that either side lacks is a mismatch."""
        if np.array_equal(np.ravel(rtl), np.ravel(golden)):
            self.compared += np.size(rtl)
            return
        pairs = zip_longest(np.ravel(rtl).tolist(), np.ravel(golden).tolist(), fillvalue="nothing")
        for index, (ours, theirs) in enumerate(pairs, first):
            self.value(f"{what}, {unit} {index}", ours, theirs)

    def readout(self, what: str, rtl: ptt.Readout, golden: ptt.Readout, samples: int) -> None:
        """Compare a measurement of ``samples`` pairs."""
        self.series(f"{what}, sample of r_wave", rtl.r_waves, golden.r_waves, unit="beat")
        for name in (name for name in vars(golden) if name != "r_waves"):
            ours, theirs = getattr(rtl, name), getattr(golden, name)
            self.value(f"{what}, {name} after sample {samples - 1}", ours, theirs)

    def entries(
        self, what: str, rtl: Mapping[str, Ints], golden: Mapping[str, Ints], *, unit: str = "entry"
    ) -> None:
        """Compare a FIFO's golden entries, but for those that the RTL's counts say it dropped."""
        total = len(golden["valid"])
        rows = (rtl["lost"] + 1).cumsum() - 1
        self.value(f"{what}, entries", min(rows[-1] + 1 if len(rows) else 0, total), total)
        inside = rows < total
        for name, expected in golden.items():
            if name != "lost":
                self.series(f"{what}, {name}", rtl[name][inside], expected[rows[inside]], unit=unit)

    def require_match(self) -> None:
        if self.mismatches:
            raise DeviceError(self.messages[0])

    def fail(self, message: str) -> None:
        self.mismatches += 1
        if len(self.messages) < _MESSAGES_KEPT:
            self.messages.append(message)
