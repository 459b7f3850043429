"""Which of the three rates is the heart rate, and whether it can be believed."""

from auricle.firmware.language import State
from auricle.firmware.record.words import FLAG, WORD, Record
from auricle.spec import monitor as spec

_SOURCE = FLAG["source"] & -FLAG["source"]


class Rates(State):
    """Of those that have been offered so far. ``sure`` is the first that was confident."""

    count = 0
    lowest = 0
    highest = 0
    source = 0
    sure = 0
    disputed = 0


def judge_rates() -> None:
    Rates.count = 0
    Rates.highest = 0
    Rates.source = 0
    Rates.sure = 0
    Rates.disputed = 0
    _offer(Record.words[WORD["ecg_rate"]], Record.verdict & FLAG["ecg_confident"], 1)
    _offer(Record.words[WORD["ppg_rate"]], Record.verdict & FLAG["ppg_confident"], 2)
    _offer(Record.words[WORD["bcg_rate"]], Record.verdict & FLAG["bcg_confident"], 3)
    Record.verdict += Rates.source * _SOURCE

    # An early beat may be too weak to move the blood, so the other signals need not count it.
    if Rates.source == 1 and Record.verdict & FLAG["irregular"]:
        Rates.disputed = 0
    # So uneven pulses do not outrank even a doubtful ECG.
    ecg_rate = Record.words[WORD["ecg_rate"]]
    if Rates.source == 2 and ecg_rate and Record.flags & FLAG["irregular_pulse"]:
        _dispute(ecg_rate)
    if Rates.sure and not Rates.disputed:
        Record.verdict += FLAG["confident"]
    spread = Rates.highest - Rates.lowest
    if (
        Rates.count > 1
        and spread <= Rates.highest >> spec.AGREE_SHIFT
        and spread <= spec.AGREE_RATE
    ):
        Record.flags |= FLAG["agree"]


def _offer(rate: int, confident: int, source: int) -> None:
    if not rate:
        return
    if rate < Rates.lowest or not Rates.count:
        Rates.lowest = rate
    if rate > Rates.highest:
        Rates.highest = rate
    if not Rates.count or (confident and not Rates.sure):
        Rates.source = source
        Record.words[WORD["heart_rate"]] = rate
    Rates.count += 1
    if confident and not Rates.sure:
        Rates.sure = rate
    if confident:
        _dispute(rate)


def _dispute(rate: int) -> None:
    if abs(rate - Rates.sure) > spec.AGREE_RATE:
        Rates.disputed = 1
