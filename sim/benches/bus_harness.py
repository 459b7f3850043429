"""A core's parallel bus under cocotb, driven by bus models that others wrote.

The drivers' SPI words are turned into accesses, so every top-level test can run over these buses.
This module needs the `dev` extra.
"""

import logging
from collections.abc import Iterator, Sequence
from itertools import cycle, groupby
from typing import Any, NamedTuple

import numpy as np
from cocotb import start_soon
from cocotb.task import resume
from cocotb.triggers import ClockCycles
from cocotbext.apb import ApbBus, ApbMaster
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp
from cocotbext.wishbone.driver import WBOp, WishboneMaster

from auricle.sim.benches.block_harness import Bench
from auricle.sim.benches.spi_harness import Analog, Board
from auricle.spec.arrays import Ints
from auricle.spec.buses import APB, AXI4_LITE, WISHBONE, WORD_BYTES, Bus
from auricle.spec.registers import WRITE_FLAG

_PATIENCE_CLOCKS = 20_000
_WAKING_CLOCKS = 5
_WISHBONE_ROLES = ("cyc", "stb", "we", "adr", "datwr", "sel", "datrd", "ack", "err")
_WISHBONE_ERROR = 2
_STALLS = 0.4  # Of the clocks, on each of AXI's channels.


class Transfer(NamedTuple):
    """A write of ``value``, or a read if that is None. ``refused`` expects an error."""

    byte: int
    value: int | None = None
    refused: bool = False
    lanes: range = range(WORD_BYTES)

    @property
    def mask(self) -> int:
        return sum(1 << lane for lane in self.lanes)


class BusBoard(Board):
    """The bus's clock has the link's ``sck_hz``. It rests between rows, which saves much time."""

    def __init__(self, bench: Bench, bus: Bus) -> None:
        super().__init__(bench)
        self.bus, self._clock = bus, bench.dut[bus.clock]
        self._words = {r.address: r.words for r in bench.params.registers}
        self._master: Any = None

    def resynchronise(self) -> None:
        """These buses are never out of step."""

    def transfers(self, transfers: Sequence[Transfer]) -> list[int]:
        """Back to back. Returns what each read, with 0 for a write."""
        return resume(self._transfers)(transfers)

    def clocks_until_ack(self, byte: int) -> int:
        """Of a read by a Wishbone master that has no error input. It gives up after 20."""
        return resume(self._clocks_until_ack)(byte)

    async def _clocks_until_ack(self, byte: int) -> int:
        dut, clocks = self._dut, 0
        dut.bus_running.value = 1
        await ClockCycles(self._clock, _WAKING_CLOCKS)
        dut.wb_cyc_i.value, dut.wb_stb_i.value, dut.wb_adr_i.value = 1, 1, byte
        while clocks < 20 and not dut.wb_ack_o.value:
            await ClockCycles(self._clock, 1)
            clocks += 1
        dut.wb_cyc_i.value = dut.wb_stb_i.value = 0
        return clocks

    def hold_bus_reset(self, held: bool) -> None:
        resume(self._hold_bus_reset)(held)

    async def _hold_bus_reset(self, held: bool) -> None:
        await self._bench.drive(**{str(self.bus.reset): held == self.bus.reset_level})

    async def _reset(self, analog: Analog | None) -> None:
        await self._hold_bus_reset(False)
        await super()._reset(analog)
        # Icarus loses what a model writes at time 0, so none is made before the first reset.
        if self._master is None:
            self._master = self._model()

    def _model(self) -> Any:
        logging.getLogger(f"cocotb.{self._dut._name}").setLevel(logging.WARNING)
        if self.bus is AXI4_LITE:
            model = AxiLiteMaster(AxiLiteBus.from_prefix(self._dut, "s_axi"), self._clock)
            writes, reads = model.write_if, model.read_if
            for each in (
                writes.aw_channel,
                writes.w_channel,
                writes.b_channel,
                reads.ar_channel,
                reads.r_channel,
            ):
                each.set_pause_generator(cycle((self.rng.random(97) < _STALLS).tolist()))
            return model
        if self.bus is APB:
            model = ApbMaster(
                ApbBus.from_entity(self._dut), self._clock, timeout_max=_PATIENCE_CLOCKS
            )
        else:
            roles = dict(zip(_WISHBONE_ROLES, self.bus.signals, strict=True))
            model = WishboneMaster(self._dut, None, self._clock, signals_dict=roles)
        model.log.setLevel(logging.WARNING)
        return model

    async def _send(self, burst: Ints) -> Ints:
        words, asked = np.zeros_like(burst), dict(self._decode(burst.tolist()))
        if asked:
            words[list(asked)] = await self._transfers(list(asked.values()))
        return words

    def _decode(self, burst: list[int]) -> Iterator[tuple[int, Transfer]]:
        """Each transfer, with the place of its data word."""
        at = 0
        while at < len(burst):
            writing, address = divmod(burst[at], WRITE_FLAG)
            count = 1 if writing else self._words[address]
            for word in range(count):
                value = burst[at + 1] if writing else None
                yield at + 1 + word, Transfer(WORD_BYTES * (address + word), value)
            at += 1 + count

    async def _transfers(self, transfers: Sequence[Transfer]) -> list[int]:
        self._dut.bus_running.value = 1
        await ClockCycles(self._clock, _WAKING_CLOCKS)
        ways = {APB.name: self._apb, WISHBONE.name: self._wishbone, AXI4_LITE.name: self._axi}
        found = await ways[self.bus.name](transfers)
        await ClockCycles(self._clock, 1)
        self._dut.bus_running.value = 0
        return found

    async def _apb(self, transfers: Sequence[Transfer]) -> list[int]:
        """The model itself fails the test on an answer that is not the expected kind."""
        for t in transfers:
            if t.value is None:
                self._master.read_nowait(t.byte, error_expected=t.refused)
            else:
                self._master.write_nowait(t.byte, t.value, t.mask, error_expected=t.refused)
        await self._master.wait()
        read = self._master.queue_rx.popleft
        return [int.from_bytes(read()[0], "little") if t.value is None else 0 for t in transfers]

    async def _wishbone(self, transfers: Sequence[Transfer]) -> list[int]:
        """In one cycle, with a pause now and then between two strobes."""
        pauses = self.rng.choice([0, 0, 0, 2], len(transfers)).tolist()
        answers = await self._master.send_cycle(
            [
                WBOp(t.byte, t.value, idle, t.mask, acktimeout=_PATIENCE_CLOCKS)
                for t, idle in zip(transfers, pauses, strict=True)
            ]
        )
        errors = [answer.ack == _WISHBONE_ERROR for answer in answers]
        self.tally.series("wb_err_o", errors, [t.refused for t in transfers], unit="transfer")
        return [int(answer.datrd) for answer in answers]

    async def _axi(self, transfers: Sequence[Transfer]) -> list[int]:
        """AXI orders only requests of one kind, so each run of reads or of writes goes at once."""

        def begin(t: Transfer) -> Any:
            if t.value is None:
                return self._master.read(t.byte, WORD_BYTES - t.byte % WORD_BYTES)
            data = t.value.to_bytes(WORD_BYTES, "little")[t.lanes.start : t.lanes.stop]
            return self._master.write(t.byte + t.lanes.start, data)

        answers = []
        for _, run in groupby(transfers, lambda t: t.value is None):
            answers += [await each for each in [start_soon(begin(t)) for t in run]]
        errors = [answer.resp == AxiResp.SLVERR for answer in answers]
        self.tally.series("SLVERR", errors, [t.refused for t in transfers], unit="transfer")
        return [int.from_bytes(getattr(answer, "data", b""), "little") for answer in answers]
