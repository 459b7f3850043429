import importlib.util

import numpy as np
import pytest

from auricle.firmware import hub_program
from auricle.firmware.compiler import compile_program
from auricle.firmware.emulator import Emulator, NoMoreInputError, TrapError
from auricle.sim.benches.engine import whole_language
from auricle.spec import AuricleError, engine

HEAD = """from auricle.firmware.language import *
IN, OUT, TABLE = Input(0), Output(0), Table(range(5))
class Kept(State):
    word = 0
    values = Array(5)
    large = Array(16_000)
def pick(values, at):
    return values[at]
"""


def outputs(program, *words):
    left, written = list(words), []

    def read(port):
        if not left:
            raise NoMoreInputError
        return left.pop(0)

    Emulator(program, read, lambda port, value, at: written.append(value)).run()
    return written


@pytest.fixture
def compiled(tmp_path):
    def call(body, before=""):
        path = tmp_path / f"vital{len(list(tmp_path.iterdir()))}.py"
        lines = "".join(f"    {line}\n" for line in ("a = IN.read()", *body.split("\n")))
        path.write_text(f"{HEAD}{before}def main():\n{lines}")
        spec = importlib.util.spec_from_file_location(path.stem, path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return compile_program(module.main)

    return call


def test_the_emulator_gives_what_python_gives():
    pairs = whole_language.pairs(np.random.default_rng(0), 500)
    expected = np.ravel(list(whole_language.by_python(pairs))).tolist()
    assert outputs(compile_program(whole_language.main), *np.ravel(pairs).tolist()) == expected


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("a = a * 32_768", "line 11: the engine cannot do `a \\* 32768`"),
        ("a = 1 << a", "cannot do"),
        ("a = a / 2", "cannot do"),
        ("a = a + 0.5", "no whole number"),
        ("a = 1 << 23", "no whole number of 24 bits"),
        ("a = a in (1, 2)", "cannot do"),
        ("a = 1 < IN.read() < 3", "put each call in a variable"),
        ("print(a)", "cannot do"),
        ("a = unknown", "NameError"),
        ("a = Kept.unknown", "no first value"),
        ("TABLE[a] = 1", "nothing can be stored"),
        ("pick(a)", "missing a required argument"),
        ("for a in Kept.values: pass", "cannot do"),
        ("try: pass\nfinally: pass", "cannot do"),
        ("main()", "main comes to call itself"),
        ("Kept.large[0] = 1", "needs 17,024 words of RAM, and the engine has 16,384"),
        ("a += IN.read()\n" * 600, "words for main, and the engine has 1,023"),
    ],
)
def test_what_the_engine_cannot_do_is_refused(compiled, body, cause):
    with pytest.raises(AuricleError, match=cause):
        compiled(body)


@pytest.mark.parametrize(
    ("expression", "fine", "wrong", "cause"),
    [
        ("a + 1", 2**23 - 2, 2**23 - 1, "line 11, in main: 8388608 overflows"),
        ("a << 4", -(2**19), -(2**19) - 1, "overflows"),
        ("a < -5", 2**23 - 6, 2**23 - 5, "overflows"),
        ("abs(a)", 1 - 2**23, -(2**23), "overflows"),
        ("2 * a", 2**15 - 1, 2**15, "32768 is a factor of over 16 bits"),
        ("Kept.values[a]", 4, 5, "5 is no index of that array"),
        ("Kept.values[a - 1]", 1, 0, "-1 is no index"),
        ("pick(Kept.values, a)", 4, 5, "line 8, in pick: 5 is no index"),
        ("TABLE[a]", 4, 5, "5 is no index of that table"),
    ],
)
def test_the_emulator_traps(compiled, expression, fine, wrong, cause):
    program = compiled(f"OUT.write({expression})")
    assert len(outputs(program, fine)) == 1
    with pytest.raises(TrapError, match=cause):
        outputs(program, wrong)


def test_a_program_over_three_times_the_hubs_runs(compiled):
    """Each function has words of its own, constants and a loop, as the vitals do."""

    def functions(count):
        step = "    total += (a + at & {}) - (total >> 3)\n"
        return "".join(
            f"def f{n}(a):\n  total = {2000 + n}\n  for at in range(2):\n{step.format(n) * 10}"
            "  return total\n"
            for n in range(count)
        )

    count = 170
    body = "\n".join(f"OUT.write(f{n}(a))" for n in range(count))
    program, names = compiled(body, functions(count)), {}
    exec(functions(count), names)
    assert 3 * 5114 < len(program.code) <= engine.MOST_CODE
    assert outputs(program, 77) == [names[f"f{n}"](77) for n in range(count)]
    with pytest.raises(AuricleError, match="words of program, and the engine has 16,384"):
        compiled(
            f"{body}\nOUT.write(g(a))",
            functions(count) + "T = Table([0] * 2000)\ndef g(a):\n  return T[a]\n",
        )


def test_the_hubs_program_leaves_a_quarter_of_the_room_for_vitals_of_ones_own():
    program = hub_program()
    assert 4 * len(program.code) <= 3 * engine.MOST_CODE
    assert 4 * program.singles <= 3 * engine.SINGLE_WORDS
