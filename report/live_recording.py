"""A live board's samples, written as they come."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from auricle.flow.output_files import check_targets
from auricle.recordings.readers.kinds import has_known_ending
from auricle.spec import hub, live
from auricle.spec.arrays import Ints
from auricle.spec.errors import InputError

FORMAT = 1
_COLUMNS = {
    **{name: f"{name} ({live.CODE_UNIT})" for name in ("ecg", "ir", "red")},
    **{axis: f"acc_{axis} (mG)" for axis in hub.AXES},
    "status": "status",
    "red_led": "led1_steps",
    "ir_led": "led2_steps",
}


class LiveRecording:
    """A CSV file with a row for each tick, which is whole after every :meth:`add`.

    ``out`` is that file, or else a folder in which it is named after the time. No file is
    replaced, and none is made before the first samples.
    """

    def __init__(self, out: Path) -> None:
        self.path, self.ticks = out, 0
        if out.is_dir() or not has_known_ending(out):
            self.path = out / f"live-{datetime.now():%Y%m%d-%H%M%S}.csv"
        elif out.suffix.lower() != ".csv":
            raise InputError(
                f"the recording is CSV, not {out.suffix}; give --out a .csv or a folder"
            )
        if self.path.exists():
            raise InputError(f"{self.path} exists, and a recording replaces nothing; change --out")
        check_targets([self.path], ())

    def add(self, samples: dict[str, Ints]) -> None:
        """A tick whose frame was lost gets empty cells. Only the first row has the date."""
        flags = live.SAMPLES.masks
        status = sum(samples[flag.name] * flags[flag.name] for flag in live.FLAGS)
        table = np.column_stack([(samples | {"status": status})[name] for name in _COLUMNS])
        rows = dict(zip(samples["tick"].tolist(), table.tolist(), strict=True))
        if not rows:
            return
        ticks, lost = range(self.ticks, max(rows) + 1), [""] * len(_COLUMNS)
        lines = [(f"{n / hub.TICK_HZ:.3f}", *rows.get(n, lost), FORMAT, "") for n in ticks]
        if not self.ticks:
            began = datetime.now().astimezone() - timedelta(seconds=ticks.stop / hub.TICK_HZ)
            lines[0] = (*lines[0][:-1], began.isoformat(timespec="seconds"))
            lines.insert(0, ("time_s", *_COLUMNS.values(), "format", "date"))
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a" if self.ticks else "x", newline="") as file:
                file.write("".join(",".join(map(str, line)) + "\n" for line in lines))
        except OSError as error:
            raise InputError(f"cannot write to {self.path} ({error.strerror})") from error
        self.ticks = ticks.stop
