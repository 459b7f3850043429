"""The status flags against their statement over whole arrays."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ppg_core import entries as golden
from auricle.hdl.ppg_core.streams import CODES
from auricle.hdl.ppg_core.tagger import Tagger
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ppg_core as ppg
from auricle.spec.arrays import Ints


def design() -> Design:
    return convert("tagger", Tagger(), ["sync"])


async def check(bench: Bench, adc: Ints, codes: Ints, outputs: Ints) -> None:
    searching, too_bright = bench.rng.random((2, len(adc))) < 0.3
    frames = golden.Frames(
        adc=adc,
        codes=codes,
        mode=np.ones_like(adc[:, 0]),
        searching=searching,
        too_bright=too_bright,
    )
    outputs = outputs[golden.FIRST_OUTPUT :]
    await bench.reset()
    seen = []
    for frame, row in enumerate(adc.tolist()):
        await bench.clock(
            changing=frame == 0 or (codes[frame] != codes[frame - 1]).any(),
            codes=struct(CODES, **ppg.Codes(*codes[frame])._asdict()),
            searching=searching[frame],
            too_bright=too_bright[frame],
        )
        await bench.drive(changing=0)
        if frame > golden.FIRST_OUTPUT:
            for ir, value in enumerate(outputs[frame - ppg.SPAN_FRAMES].tolist()):
                payload = value % (1 << ppg.OUTPUT_BITS) | ir << ppg.OUTPUT_BITS
                await bench.clock(outputs__valid=1, outputs__payload=payload)
        await bench.drive(outputs__valid=0, outputs__payload=0, conversions__valid=1)
        for slot, code in enumerate(row):
            await bench.clock(conversions__payload=code | slot << ppg.ADC_BITS)
        ending = await bench.trace([{"conversions__valid": 0, "conversions__payload": 0}, {}])
        bench.tally.series(f"closed, frame {frame}", ending["closed"], [0, 1], unit="clock")
        seen.append(ending["status"][-1])
    expected = golden.status(frames, outputs)
    for name, flags in ppg.STATUS.unpack(np.array(seen)[:, np.newaxis]).items():
        bench.tally.series(name, flags, expected[name].astype(np.int64), unit="frame")


@bench_test
async def tags_last_as_long_as_the_filters_span(bench: Bench) -> None:
    adc = bench.rng.choice([1, 255, 510], (260, ppg.SLOTS))
    adc[[40, 80, 90], [0, 7, 2]] = 0, ppg.ADC_MAX, 0
    codes = np.zeros((260, 5), np.int64)
    codes[170:, 0], codes[210:, 4] = 1, 1
    await check(bench, adc, codes, np.zeros((260, 2), np.int64))


@bench_test
async def darkness_at_its_threshold(bench: Bench) -> None:
    for red, ir, dark in ((0, 0, 0), (13, 8, 9), (255, 0, 0), (0, 255, 255), (200, 205, 207)):
        edge = ppg.DARK_UNITS - ppg.DARK_UNITS_PER_STEP * (np.array([red, ir]) - dark)
        near = (edge << ppg.DARK_SHIFT) + bench.rng.choice([-1, 0, 0, 900], (60, 2))
        codes = np.tile([9, red, 9, ir, dark], (60, 1))
        await check(bench, np.full((60, ppg.SLOTS), 256), codes, near.clip(-32768, 32767))
