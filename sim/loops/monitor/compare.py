"""The check of a run of the monitor against its golden model."""

from collections.abc import Sequence

from auricle.sim.tally import Tally
from auricle.spec import monitor as spec


def compare_reports(
    tally: Tally, what: str, rtl: Sequence[spec.Report], golden: Sequence[spec.Report]
) -> None:
    tally.value(f"{what}, windows", len(rtl), len(golden))
    for number, (ours, theirs) in enumerate(zip(rtl, golden, strict=False)):
        window = f"{what}, window {number}"
        for name, value in theirs.record.items():
            tally.value(f"{window}, {name}", ours.record[name], value)
        for name in spec.Report._fields[1:]:
            tally.series(
                f"{window}, {name}", getattr(ours, name), getattr(theirs, name), unit="word"
            )
