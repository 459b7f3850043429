"""The words of an entry against the register's declared layout."""

import numpy as np

from auricle.flow.verilog import Design, convert
from auricle.hdl.ppg_core.packer import Packer
from auricle.hdl.ppg_core.streams import CODES
from auricle.sim.benches.block_harness import Bench, bench_test, struct
from auricle.spec import ppg_core as ppg
from auricle.spec.registers import WORD_BITS


def design() -> Design:
    return convert("packer", Packer(), ["sync"])


@bench_test
async def random_entries(bench: Bench) -> None:
    await bench.reset()
    for number in range(100):
        entry = {
            field.name: int(bench.rng.integers(1 << field.width))
            - (field.signed << field.width - 1)
            for field in ppg.ENTRY.fields
        } | {"valid": 1}
        closing = {
            "closed": 1,
            "codes": struct(CODES, **{name: entry[name] for name in ppg.Codes._fields}),
            "status": ppg.STATUS.encode(**{f.name: entry[f.name] for f in ppg.STATUS.fields}),
            "mode": entry["mode"],
            "lost": entry["lost"],
        }
        cycles = [closing, {"closed": 0}, {}, {}, {}, {"codes": 0, "status": 0}]
        for ir, name in enumerate(("red", "ir")):
            payload = entry[name] % (1 << ppg.OUTPUT_BITS) | ir << ppg.OUTPUT_BITS
            cycles += [{"outputs__valid": 1, "outputs__payload": payload}, {"outputs__valid": 0}]
        seen = await bench.trace(cycles)

        index, words = np.divmod(seen["o__payload"][seen["o__valid"] > 0], 1 << WORD_BITS)
        bench.tally.series(f"index, entry {number}", index, range(ppg.ENTRY.words), unit="word")
        bench.tally.series(f"update, entry {number}", np.flatnonzero(seen["update"]), [4])
        for name, (value,) in ppg.ENTRY.unpack(words[np.newaxis]).items():
            bench.tally.value(f"{name}, entry {number}", value, entry[name])
