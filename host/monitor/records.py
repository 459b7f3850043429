"""Reading the records of the monitor, or of the hub."""

import numpy as np

from auricle.host.common.register_file import RegisterFile
from auricle.spec import monitor as spec
from auricle.spec.arrays import Ints
from auricle.spec.errors import DeviceError


class RecordReader:
    """``words_read`` counts the data words of every burst."""

    def __init__(self, registers: RegisterFile) -> None:
        self._registers = registers
        self.words_read = 0

    def take(self) -> dict[str, int]:
        """The oldest one, with its verdict. If there is none, every field is 0."""
        words = np.zeros((1, spec.WHOLE_RECORD.words), np.int64)
        # Else a record that came between the bursts would lose its verdict.
        if self._registers.read("fifo_level")["fifo_level"]:
            words[0, spec.RECORD.words :] = [*self._burst("verdict"), *self._burst("more")]
            words[0, : spec.RECORD.words] = self._burst("record")
        return {name: int(column[0]) for name, column in spec.WHOLE_RECORD.unpack(words).items()}

    def report(self, number: int, *, detail: bool) -> spec.Report:
        """That window's, which must be next. With ``detail`` it has the marks and the beat."""
        record = self.take()
        if not record["valid"] or record["number"] != number % (1 << 16):
            raise DeviceError(f"window {number} gave no record; check the clock and the status")
        if not detail:
            return spec.Report(record, (), (), ())
        marks, beat = (self._burst(name).astype(np.int16).tolist() for name in ("marks", "beat"))
        return spec.report_of(record, marks, beat)

    def _burst(self, name: str) -> Ints:
        words: Ints = self._registers.read_bursts(name, 1)[0]
        self.words_read += len(words)
        return words
