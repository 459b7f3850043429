"""What has been released keeps working: every line of surface.txt must still be true.

Run this file as a script, with the release installed, to print that release's lines. Only what
the manual shows is released. A line that names no default holds for any default.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import tempfile
from itertools import filterfalse
from pathlib import Path

import click
import numpy as np
import pytest
from amaranth.hdl import Fragment, Shape

from auricle import flow, hdl, sim
from auricle.cli.main import auricle, main

PACKAGES = ("boards", "flow", "golden.vitals", "sim", "spec")
EXPORTS = (
    *((core, "published") for core in ("ptt_processor", "ppg_core", "ecg_digital", "ecg_config")),
    *((core, "published") for core in ("monitor", "hub")),
    ("ptt_processor", "extended"),
)
NOT_IN_THE_MANUAL = re.compile(
    r"\((progress|limit_mg|share)=|verify\((?!0: |\))|run\(waves=|^equiv --out"
)


def python(_):
    for package in PACKAGES:
        module = importlib.import_module(f"auricle.{package}")
        for name in module.__all__:
            found = getattr(module, name)
            yield f"{package}.{name} {'callable' if callable(found) else 'value'}"
            if inspect.isfunction(found):
                yield from _parameters(f"{package}.{name}", found)
            yield from (f"{package}.{name}.{field}" for field in _fields(found))
    (result,) = inspect.signature(sim.verify).return_annotation.__args__
    yield from (f"sim.verify()[0].{field}" for field in _fields(result))


def amaranth(_):
    for name in hdl.__all__:
        kind = getattr(hdl, name)
        yield from _parameters(f"hdl.{name}", kind)
        made = kind()
        if dataclasses.is_dataclass(kind):
            yield f"hdl.{name}().clock_hz {made.clock_hz}"
            for each in made.registers:
                yield f"hdl.{name}().registers[{each.name}] at {each.address}"
        else:
            for path, member, _ in made.signature.flatten(made):
                port, shape = f"hdl.{name}().{'.'.join(path)}", Shape.cast(member.shape)
                yield f"{port} {member.flow} {shape}"
                for field, each in getattr(member.shape, "members", {}).items():
                    yield f"{port}.{field} {Shape.cast(each)}"
            Fragment.get(made, None)  # Amaranth warns of one that is never elaborated.


def _parameters(name, function):
    every = inspect.signature(function).parameters.values()
    parameters = [
        each for each in every if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    for place, each in enumerate(parameters):
        where = f"{place}: " if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        is_set = dataclasses.is_dataclass(each.default)
        shown = type(each.default).__name__ if is_set else repr(each.default)
        default = "" if each.default is each.empty else f"={shown}"
        yield f"{name}({where}{each.name}{default})"
    needed = [each.name for each in parameters if each.default is each.empty]
    yield f"{name} needs ({', '.join(needed)})"


def _fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return getattr(kind, "_fields", ())


def command(_):
    for verb in auricle.list_commands(None):
        for each in auricle.get_command(None, verb).params:
            if isinstance(each, click.Option):
                plain = isinstance(each.default, str | int | float) and not each.is_flag
                yield f"{verb} {each.opts[0]}" + f"={each.default}" * plain
            else:
                yield f"{verb} takes {'any' if each.nargs < 0 else each.nargs} arguments"


def export(folder):
    for core, build in EXPORTS:
        texts = {p.suffix: p.read_text() for p in flow.export(core, build=build, out=folder)}
        yield from (f"{core} {build} file {suffix}" for suffix in sorted(texts))
        top = re.search(rf"^module {core}\(.*?^endmodule", texts[".v"], re.M | re.S)[0]
        ports = re.findall(r"^ *((?:input|output) .*);", top, re.M)
        yield from (f"{core} {build} {port}" for port in sorted(ports))
        for name, value in re.findall(r"^#define (\w+) (\w+)", texts.get(".h", ""), re.M):
            yield f"{build} {name} {value}"


def results(folder):
    times_s = np.arange(0, 12, 0.004)
    beats = [np.exp(-(((times_s - lag_s) % 0.8 - 0.4) ** 2) / 2e-4) for lag_s in (0, 0.16)]
    light = [1 + share * np.sin(2.5 * np.pi * times_s) for share in (0.005, 0.01)]
    path, table = folder / "r.csv", np.column_stack([times_s, *beats, *light])
    np.savetxt(path, table, delimiter=",", header="time_s,ecg,bcg,red,ir", comments="")
    yield from _printed("info", "info", path)
    for core in ("monitor", "hub"):
        options = ("--core", core, "--engine", "golden", "--bcg-mg", 10, "--out", folder / core)
        yield from _printed(f"{core} run", "run", path, *options)
        for written in sorted((folder / core).glob("r.*")):
            yield f"{core} {written.name}"
            if written.suffix == ".csv":
                columns = enumerate(written.read_text().partition("\n")[0].split(","))
                yield from (f"{core} {written.name} {place}: {name}" for place, name in columns)


def _printed(label, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([*map(str, arguments), "--json"]) == 0
    return sorted(set(_keys(label, json.loads(printed.getvalue()))))


def _keys(path, value):
    yield path
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _keys(f"{path}.{key}", each)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for each in value:
            yield from _keys(f"{path}[]", each)


PARTS = (python, amaranth, command, export, results)


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_gone_or_changed(part, tmp_path):
    sections = (Path(__file__).parent / "surface.txt").read_text().split("# ")[1:]
    released = {name: lines for name, *lines in map(str.splitlines, sections)}[part.__name__]
    present = set(part(tmp_path))
    present |= {re.sub(r"=[^)]*", "", line) for line in present}
    assert len(released) > 50
    assert [line for line in released if line not in present] == []


def test_the_export_function_outlives_an_import_of_its_folder():
    importlib.import_module("auricle.flow.export.descriptions")
    assert inspect.isfunction(flow.export)


if __name__ == "__main__":
    for each in PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            lines = filterfalse(NOT_IN_THE_MANUAL.search, each(Path(scratch)))
            print(f"# {each.__name__}", *lines, sep="\n")
