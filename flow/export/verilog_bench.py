"""A bench that needs only a Verilog simulator. Its expected values come from the golden models."""

from auricle.flow import self_test
from auricle.flow.export.choice import Choice
from auricle.flow.export.rendering import render
from auricle.golden.digital.ecg_digital.config import IDLE, Chain, bits
from auricle.spec.ecg_digital import config as ecg_config
from auricle.spec.registers import WORD_BITS, RegisterMap


class _Calls(list[str]):
    """Calls of the bench's tasks."""

    def __init__(self, registers: RegisterMap) -> None:
        self._registers = registers

    def write(self, **values: int) -> None:
        for name, value in values.items():
            self.append(f"put({self._registers[name].address}, {int(value)});  // {name}")

    def wait(self, clocks: int) -> None:
        self.append(f"pause({clocks});")

    def expect(self, **values: int) -> None:
        for name, value in values.items():
            register = self._registers[name]
            for word in range(register.words):
                part = int(value) >> word * WORD_BITS & (1 << WORD_BITS) - 1
                self.append(f'get({register.address}, {word}); check("{name}", word, {part});')


def source(choice: Choice) -> str:
    return render("bench.sv", choice, calls=_through_bus(choice) if choice.bus else _one_load())


def _through_bus(choice: Choice) -> list[str]:
    registers = choice.core.registers
    calls, defaults = _Calls(registers), registers.defaults()
    inverted = {name: registers[name].maximum - value for name, value in defaults.items()}
    calls.expect(**defaults)
    calls.write(**inverted)
    calls.expect(**inverted)
    calls.append("reset;")
    self_test.play(calls, choice.kind, choice.params, paced=True)
    return calls


def _one_load() -> list[str]:
    """For the ECG ASIC's register: every bit is inverted."""
    chain, calls = Chain(), []
    word = ecg_config.pack(ecg_config.DEFAULTS) ^ (1 << ecg_config.BITS) - 1
    for step in (*({"shift": 1, "sdi": bit} for bit in bits(word)), {"latch": 1}):
        pins = {**IDLE, **step}
        chain.clock(pins)
        driven = " ".join(f"{pin} = {level};" for pin, level in pins.items())
        calls.append(f'{driven} pause(1); check("sdo", sdo, {chain.sdo});')
    fields = ecg_config.unpack(word).items()
    return [*calls, *(f'check("{name}", {name}, {value});' for name, value in fields)]
