"""The public R detector, with other parameters than the published ones."""

from auricle.flow.verilog import Design, convert
from auricle.golden.digital.ptt_processor import published as golden
from auricle.hdl.ptt_processor.stream_detector import RDetector
from auricle.sim.benches.block_harness import Bench, bench_test
from auricle.sim.benches.ptt_processor.edge_cases import random_case
from auricle.sim.benches.stream_harness import through
from auricle.spec import ptt_processor as ptt

_PARAMS = ptt.PttParams(sample_rate_hz=200, adc_bits=12, window_words=5)


def design() -> Design:
    return convert("stream_detector", RDetector(_PARAMS), ["sync"])


@bench_test
async def both_streams_stall(bench: Bench) -> None:
    """Noise has an R wave every few codes, so the sink often holds up the source."""
    noise = bench.rng.integers(_PARAMS.max_code + 1, size=1200)
    beats = random_case(bench.rng, 400, _PARAMS)
    for name, ecg, threshold in (("noise", noise, 9), ("beats", beats.ecg, beats.threshold)):
        await bench.reset(threshold=threshold)
        filtered = golden.fir(ecg, _PARAMS.filters.ecg, _PARAMS).values
        expected = golden.r_waves(_PARAMS, filtered, threshold)
        found = await through(bench, ecg.tolist(), longest_stall=800)
        bench.tally.series(name, found, expected, unit="R wave")
