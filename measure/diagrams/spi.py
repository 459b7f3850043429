"""SPI transactions with the PPG core's registers, as the protocol's golden model reads them."""

from collections.abc import Sequence
from itertools import pairwise

from auricle.golden.digital.common.spi import replies, transactions, whole_words
from auricle.spec import ppg_core as ppg
from auricle.spec.registers import WORD_BITS, WRITE_FLAG

from .svg import PALE_BLUE, PALE_GREY, PALE_RED
from .timing import Timing, highs

_PART_ID, _TARGET = ppg.REGISTERS["part_id"], ppg.REGISTERS["target"]
_SHORT_FRAME = [0] * 8
_GAP = 5  # Bit times between frames.


def _bits(*words: int) -> list[int]:
    return [word >> place & 1 for word in words for place in reversed(range(WORD_BITS))]


def _answers(*frames: Sequence[int]) -> list[int]:
    """What ``cipo`` carries in each whole word."""
    found = replies(ppg.REGISTERS, transactions(frames), {"part_id": ppg.PART_ID})
    return [found.get(n, 0) for n in range(sum(len(frame) // WORD_BITS for frame in frames))]


def _transaction(heading: str, words: tuple[int, int], *labels: str) -> str:
    sent, end = _bits(*words), 2 * WORD_BITS
    chart = Timing(heading)
    chart.panel(heading, -1.5, end + 1.5)
    chart.level("cs_n", [(-2, -0.5), (end + 0.5, end + 2)])
    chart.level("sck", [(bit + 0.5, bit + 1) for bit in range(end)])
    chart.level("copi", highs(sent))
    chart.level("cipo", highs(_bits(*_answers(sent))))
    chart.measure((0, WORD_BITS, labels[0]), (WORD_BITS, end, labels[1]))
    chart.guides(0, WORD_BITS, end)
    chart.note("Bit 15 comes first. Both sides change as sck falls, and sample as it rises.")
    return chart.svg()


def read() -> str:
    return _transaction(
        f"A read of address {_TARGET.address}, which holds {_TARGET.reset}",
        (_TARGET.address, 0),
        f"address word on copi: 0x{_TARGET.address:04X}",
        f"data word on cipo: 0x{_TARGET.reset:04X}",
    )


def write() -> str:
    command, value = _TARGET.address | WRITE_FLAG, 50
    return _transaction(
        f"A write of {value} to address {_TARGET.address}",
        (command, value),
        f"address word, with bit 15 set: 0x{command:04X}",
        f"data word on copi: 0x{value:04X}",
    )


def burst() -> str:
    count = ppg.ENTRY.words
    end = count + 1
    chart = Timing("A burst")
    chart.panel(f"A burst: one address, then the {count} words of a PPG entry", -0.3, end + 0.3)
    chart.level("cs_n", [(-1, -0.1), (end + 0.1, end + 1)])
    chart.words("sck", [(n, n + 1, f"{WORD_BITS} clocks") for n in range(end)], [PALE_GREY] * end)
    address = f"0x{ppg.ENTRY.address:04X}"
    chart.words("copi", [(0, 1, address), (1, end, "ignored")], [PALE_BLUE, PALE_GREY])
    words = [(n + 1, n + 2, f"word {n}") for n in range(count)]
    chart.words("cipo", [(0, 1, "0"), *words], [PALE_GREY, *[PALE_BLUE] * count])
    chart.words("fifo_level", [(-1, end, "n"), (end, end + 1, "n - 1")])
    chart.guides(end)
    chart.note("The entry leaves the FIFO with the last bit of the last word.")
    return chart.svg()


def _frames(chart: Timing, heading: str, *frames: Sequence[int]) -> None:
    """A row for the words each way, and one for what the core takes each word to be."""
    spans, idle, at = [], [(-_GAP, -1)], 0
    for frame in frames:
        ends = [*range(0, len(frame), WORD_BITS), len(frame)]
        spans += [(at + on, at + off) for on, off in pairwise(ends)]
        at += len(frame) + _GAP
        idle.append((at - _GAP + 1, at - 1))
    whole = [span for span in spans if span[1] - span[0] == WORD_BITS]
    roles = ["dropped"] * len(whole)
    roles[-1] = "address"  # Unless it completes a transaction, its data word is still to come.
    for access in transactions(frames):
        roles[access.data_word - 1] = f"{'write' if access.write else 'read'} {access.address}"
        roles[access.data_word] = f"writes {access.data}" if access.write else "its data"
    sent = iter(word for frame in frames for word in whole_words(frame))
    short = f"{len(_SHORT_FRAME)} bits"

    chart.panel(heading, -_GAP, 112)
    chart.level("cs_n", [*idle[:-1], (idle[-1][0], 112)])
    chart.words("copi", [(*s, f"0x{next(sent):04X}" if s in whole else short) for s in spans])
    chart.words("cipo", [(*s, f"0x{w:04X}") for s, w in zip(whole, _answers(*frames), strict=True)])
    fill = PALE_GREY if len(whole) < len(spans) else PALE_RED
    taken = [(*span, role) for span, role in zip(whole, roles, strict=True)]
    chart.words("the core takes it as", taken, [fill] * len(whole))


def short_frame() -> str:
    cut, check = _bits(_TARGET.address | WRITE_FLAG), _bits(_PART_ID.address, 0)
    chart = Timing("The short frame")
    heading = "A host restarts after the address word of a write, then reads part_id twice"
    _frames(chart, heading, cut, check, check)
    _frames(chart, "The same, with the short frame first", cut, _SHORT_FRAME, check, check)
    return chart.svg()
