"""The hub's host with its framer, between a model of the hub's registers and a sink that stalls."""

from collections.abc import Generator, Mapping, Sequence

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.live import hub_host as golden
from auricle.golden.digital.live.hub_host import Tick
from auricle.hdl.common.uart import REPLIES
from auricle.hdl.live.framer import Framer
from auricle.hdl.live.hub_host import HubHost
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.spec import hub, live
from auricle.spec.hub.beats import LENGTH_BITS, LONGEST
from auricle.spec.registers import WORD_BITS, WRITE_FLAG

_IDLE_CLOCKS, _PATIENCE_CLOCKS = 4, 2000
_BY_ADDRESS = {register.address: register for register in hub.REGISTERS}


class _Framed(wiring.Component):  # type: ignore[misc]
    def __init__(self) -> None:
        self._host = HubHost()
        super().__init__({**self._host.signature.members, "o": Out(REPLIES)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.host = host = self._host
        m.submodules.framer = framer = Framer()
        for name in ("samples", "sampled", "raw_wanted"):
            m.d.comb += getattr(host, name).eq(getattr(self, name))
        m.d.comb += [self.rate.eq(host.rate), self.tick.eq(host.tick), framer.tick.eq(host.tick)]
        wiring.connect(m, host.to_hub, wiring.flipped(self.to_hub))
        wiring.connect(m, wiring.flipped(self.from_hub), host.from_hub)
        wiring.connect(m, host.o, framer.i)
        wiring.connect(m, framer.o, wiring.flipped(self.o))
        return m


def design() -> Design:
    return convert("hub_host", _Framed(), ["sync"])


class _Hub:
    """Its registers, word by word. The results of ``due`` appear as ``tick`` is written."""

    def __init__(self) -> None:
        self.due = Tick({})
        self.writes: list[tuple[str, int]] = []
        self._rate, self._has_rate = 0, False
        self._records: list[Mapping[str, Sequence[int]]] = []
        self._intervals: list[int] = []

    def replies(self) -> Generator[int, int, None]:
        """Yields the reply to a word before it is sent that word."""
        while True:
            command = yield 0xFFFF
            name = _BY_ADDRESS[command % WRITE_FLAG].name
            if command & WRITE_FLAG:
                self._write(name, (yield 0xFFFF))
            else:
                for word in self._read(name):  # noqa: UP028 (a list cannot be sent words)
                    yield word

    def _write(self, name: str, value: int) -> None:
        self.writes.append((name, value))
        if name == "run":
            self._has_rate, self._records, self._intervals = False, [], []
        elif name == "events" and "rate" in hub.EVENTS.decode(value):
            self._has_rate = False
        elif name == "tick":
            if self.due.rate is not None:
                self._rate, self._has_rate = self.due.rate, True
            self._records += [self.due.record] if self.due.record else []
            self._intervals += self.due.intervals

    def _read(self, name: str) -> Sequence[int]:
        if name == "events":
            return [hub.EVENTS.encode(rate=self._has_rate, record=bool(self._records), behind=1)]
        if name == "rate":
            return [self._rate]
        if name == "interval":
            return [self._intervals.pop(0) if self._intervals else 0]
        return (self._records.pop(0) if name == "record" else self._records[0])[name]


async def _check(bench: Bench, ticks: Sequence[Tick], *, stalls: float) -> None:
    model = _Hub()
    replies = model.replies()
    reply = next(replies)
    await bench.reset()
    for number, (tick, served) in enumerate(zip(ticks, golden.serve(ticks), strict=True)):
        model.due, model.writes, sent = tick, [], []
        packed = live.SAMPLES.encode(**tick.samples)
        await bench.clock(samples=packed, raw_wanted=tick.raw_wanted, sampled=1)
        idle, replying = 0, False
        for _ in range(_PATIENCE_CLOCKS):
            # As on the SPI controller, a word is taken only together with its reply.
            asked, taking = bench.read("to_hub__valid"), bench.rng.random() >= stalls
            replying = replying or (asked == 1 and bench.rng.random() >= stalls)
            await bench.drive(
                sampled=0, from_hub__valid=replying, from_hub__payload=reply, o__ready=taking
            )
            exchanged = replying and bench.read("from_hub__ready")
            seen = await bench.clock(to_hub__ready=exchanged)
            if exchanged:
                reply, replying = replies.send(seen["to_hub__payload"]), False
            sent += [seen["o__payload"]] * (seen["o__valid"] and taking)
            idle = 0 if asked or seen["o__valid"] else idle + 1
            if idle == _IDLE_CLOCKS:
                break
        bench.tally.value(f"writes, tick {number}", model.writes, served.writes)
        bench.tally.series(f"frames, tick {number}", sent, list(served.sent), unit="byte")
        bench.tally.value(f"rate, tick {number}", bench.read("rate"), served.rate)


def _tick(bench: Bench, raw: bool, *, rate: bool = False, record: bool = False) -> Tick:
    def words(count: int) -> list[int]:
        return [int(word) for word in bench.rng.integers(1 << WORD_BITS, size=count)]

    samples = {each.name: int(bench.rng.integers(1 << each.width)) for each in live.SAMPLES.fields}
    entry = {name: words(hub.REGISTERS[name].words) for name in ("more", "verdict", "record")}
    intervals = [kind << LENGTH_BITS | words(1)[0] & LONGEST for kind in (1, 2, 3)] * record
    return Tick(samples, raw, words(1)[0] if rate else None, entry if record else None, intervals)


@bench_test
async def results_and_restarts(bench: Bench) -> None:
    ticks = []
    for raw in (False, True, False, True):
        ticks += [_tick(bench, raw), _tick(bench, raw, rate=True, record=True)]
        ticks += [_tick(bench, raw, record=True), _tick(bench, raw, rate=True)]
    await _check(bench, [*ticks, *(_tick(bench, True) for _ in range(9))], stalls=0.4)


@bench_test
async def the_status_recurs_and_the_counter_wraps(bench: Bench) -> None:
    quiet = [_tick(bench, False, rate=True) for _ in range(2 * live.STATUS_TICKS + 1)]
    ticks = [*quiet, *(_tick(bench, True, rate=n < 10) for n in range(258))]
    await _check(bench, ticks, stalls=0)


LONG_TESTS = (the_status_recurs_and_the_counter_wraps,)
