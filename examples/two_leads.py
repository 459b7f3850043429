"""Two differently set PTT processors behind one APB port, in Amaranth's simulator.

Run it with `python two_leads.py`. Each core gets a synthetic heart at its own sample rate.
"""

import numpy as np
from amaranth import ClockDomain, ClockSignal, Module, Mux, ResetSignal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator, SimulatorContext

from auricle.hdl import PttParams, PttProcessor

LEADS = (
    PttParams(sample_rate_hz=125, adc_bits=8),
    PttParams(sample_rate_hz=200, taps=16, adc_bits=12, window_words=60),
)
PAGE_BYTES = 0x1000
BPM, RJ_MS, SECONDS = 100, 160, 1.2


class TwoLeads(wiring.Component):  # type: ignore[misc]
    """The bus is in domain ``sync``, and both cores run in ``slow``. Each has a page of 4 KiB."""

    def __init__(self) -> None:
        inputs = {"psel": 1, "penable": 1, "pwrite": 1, "paddr": 13, "pwdata": 32}
        outputs = {"prdata": Out(32), "pready": Out(1), "pslverr": Out(1)}
        super().__init__({name: In(width) for name, width in inputs.items()} | outputs)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        cores, page = [PttProcessor(params, bus="apb") for params in LEADS], self.paddr[-1]
        for number, core in enumerate(cores):
            m.submodules[f"lead_{number}"] = core
            m.d.comb += [
                core.clk.eq(ClockSignal("slow")),
                core.rst.eq(ResetSignal("slow")),
                core.pclk.eq(ClockSignal()),
                core.presetn.eq(~ResetSignal()),
                core.psel.eq(self.psel & (page == number)),
                core.penable.eq(self.penable),
                core.pwrite.eq(self.pwrite),
                core.paddr.eq(self.paddr[:-1]),
                core.pwdata.eq(self.pwdata),
            ]
        for name in ("prdata", "pready", "pslverr"):
            first, second = (getattr(core, name) for core in cores)
            m.d.comb += getattr(self, name).eq(Mux(page, second, first))
        return m


def heart(params: PttParams, delay_s: float, width_s: float) -> list[int]:
    """ADC codes, with a wave at each beat."""
    time_s = np.arange(SECONDS * params.sample_rate_hz) / params.sample_rate_hz
    from_beat_s = (time_s - delay_s) % (60 / BPM) - 0.2
    wave = 1 + 0.5 * np.exp(-((from_beat_s / width_s) ** 2))
    return [round(level * 2 ** (params.adc_bits - 1)) for level in wave]


def simulate() -> list[tuple[float, float]]:
    """Each core's heart rate in beats a minute, and its RJ in ms."""
    top, found = Module(), []
    top.domains += [ClockDomain("sync"), ClockDomain("slow")]
    top.submodules.leads = bus = TwoLeads()

    async def access(ctx: SimulatorContext, lead: int, name: str, value: int | None = None) -> int:
        ctx.set(bus.paddr, lead * PAGE_BYTES + 4 * LEADS[lead].registers[name].address)
        ctx.set(bus.pwrite, value is not None)
        ctx.set(bus.pwdata, value or 0)
        ctx.set(bus.psel, 1)
        await ctx.tick()
        ctx.set(bus.penable, 1)
        (data,) = await ctx.tick().sample(bus.prdata).until(bus.pready)
        ctx.set(bus.psel, 0)
        ctx.set(bus.penable, 0)
        return int(data)

    async def host(ctx: SimulatorContext) -> None:
        for lead, params in enumerate(LEADS):
            ecg, bcg = heart(params, 0, 0.012), heart(params, RJ_MS / 1000, 0.03)
            await access(ctx, lead, "samples", len(ecg))
            await access(ctx, lead, "threshold", 2 ** (params.adc_bits - 3))
            await access(ctx, lead, "start", 1)
            for ecg_code, bcg_code in zip(ecg, bcg, strict=True):
                await access(ctx, lead, "ecg", ecg_code)
                await access(ctx, lead, "bcg", bcg_code)
                await ctx.tick("slow").repeat(params.clock_hz // params.sample_rate_hz)
            while await access(ctx, lead, "start"):
                pass
            names = ("beats", "first_r", "last_r", "rj")
            beats, first, last, rj = [await access(ctx, lead, name) for name in names]
            rate_hz = params.sample_rate_hz
            found.append((60 * rate_hz * (beats - 1) / (last - first), 1000 * rj / rate_hz))

    simulator = Simulator(top)
    simulator.add_clock(1 / 17_000)
    simulator.add_clock(1 / max(params.clock_hz for params in LEADS), domain="slow")
    simulator.add_testbench(host)
    simulator.run()
    return found


if __name__ == "__main__":
    results = simulate()
    for params, (bpm, rj_ms) in zip(LEADS, results, strict=True):
        print(f"{params.sample_rate_hz} Hz, {params.adc_bits} bits: {bpm:g} bpm, RJ {rj_ms:g} ms")
    raise SystemExit(results != [(BPM, RJ_MS)] * len(LEADS))
