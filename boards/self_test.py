"""Each design's self-test as bridge commands, with the replies that its golden model expects."""

from auricle.flow import self_test
from auricle.spec import uart_bridge as bridge
from auricle.spec.cores import find_core
from auricle.spec.registers import WORD_BITS, WRITE_FLAG, RegisterMap
from auricle.spec.uart_bridge import Op

EXPECTED_SHIFT, CHECKED, LAST = 7, 1 << 11, 1 << 12
_RESET = (bridge.command(Op.RESET, 2), bridge.command(Op.RUN, 2))


class _Script(list[int]):
    def __init__(self, registers: RegisterMap) -> None:
        super().__init__(_RESET)
        self._registers = registers

    def write(self, **values: int) -> None:
        for name, value in values.items():
            self += bridge.shifts(self._registers[name].address | WRITE_FLAG) + bridge.shifts(value)

    def wait(self, clocks: int) -> None:
        self += bridge.runs(clocks, bridge.MOST_EXPONENT)

    def expect(self, **values: int) -> None:
        for name, value in values.items():
            self += bridge.shifts(self._registers[name].address)
            for word in range(self._registers[name].words):
                pairs = zip(
                    bridge.shifts(0),
                    bridge.shifts(value >> word * WORD_BITS),
                    strict=True,
                )
                self += (sent | CHECKED | (back & 15) << EXPECTED_SHIFT for sent, back in pairs)


def script(core: str, build: str) -> list[int]:
    """The words of its ROM."""
    steps = _Script(find_core(core).as_built(build).registers)
    self_test.play(steps, core, find_core(core).params(build))
    return [*steps, _RESET[0] | LAST]
