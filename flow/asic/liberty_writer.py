"""A Liberty file of characterised cells, so that every supply is timed and summed alike."""

from collections.abc import Iterable, Iterator, Sequence

from auricle.flow.asic.cell_logic import Logic
from auricle.flow.asic.characterise import LOADS_F, SLEW_LEVELS, Figures
from auricle.flow.asic.sky130 import PREFIX

_EDGES = {True: "rise", False: "fall"}
_TEMPLATES = """\
lu_table_template (by_slew_and_load) {
variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
index_1 ("1, 2"); index_2 ("1, 2");
}
lu_table_template (by_data_slew) { variable_1 : constrained_pin_transition; index_1 ("1, 2"); }"""


def liberty_text(cells: Iterable[Figures], supply_v: float) -> str:
    """It has no areas, and no hold, recovery or pulse-width checks."""
    lines = [
        "delay_model : table_lookup;",
        'time_unit : "1ns"; voltage_unit : "1V"; current_unit : "1mA";',
        'leakage_power_unit : "1nW"; pulling_resistance_unit : "1kohm";',
        "capacitive_load_unit (1, pf);",
        f"nom_voltage : {supply_v};",
    ]
    for edge in _EDGES.values():
        lines += (f"{way}_threshold_pct_{edge} : 50;" for way in ("input", "output"))
        for end, level in zip(("lower", "upper"), SLEW_LEVELS, strict=True):
            lines += [f"slew_{end}_threshold_pct_{edge} : {100 * level:g};"]
    return _group("library", "characterised", [*lines, _TEMPLATES, *map(_cell, cells)]) + "\n"


def _group(kind: str, name: str, lines: Iterable[str]) -> str:
    return "\n".join([f"{kind} ({name}) {{", *lines, "}"])


def _numbers(values: Iterable[float], scale: float) -> str:
    return '"' + ", ".join(f"{value * scale:.5g}" for value in values) + '"'


def _cell(cell: Figures) -> str:
    logic = cell.logic
    lines = [f"cell_leakage_power : {cell.leakage_w * 1e9:.5g};", *_storage(logic)]
    for pin in logic.inputs:
        said = ["direction : input;", f"capacitance : {cell.capacitance_f[pin] * 1e12:.5g};"]
        said += ["clock : true;"] * (pin == logic.clock)
        said += [_setup(cell)] if logic.clock and pin == "D" else []
        lines += [_group("pin", pin, [*said, _energy(cell, pin)])]
    said = ["direction : output;", f'function : "{_function(logic)}";', *_delays(cell)]
    lines += [_group("pin", logic.output, [*said, _energy(cell, logic.output)])]
    return _group("cell", PREFIX + logic.name, lines)


def _storage(logic: Logic) -> Iterator[str]:
    if logic.clock:
        kinds = ("latch", "enable", "data_in"), ("ff", "clocked_on", "next_state")
        kind, clock, data = kinds[not logic.is_latch]
        lines = [f'{clock} : "{"!" * (not logic.clock_level)}{logic.clock}";', f'{data} : "D";']
        lines += (f'{"preset" if to else "clear"} : "!{pin}";' for pin, to in logic.forcing.items())
        yield _group(kind, "IQ, IQN", lines)


def _function(logic: Logic) -> str:
    if logic.clock:
        return "IQ"
    terms = {
        "&".join("!" * (pin not in event.after.high) + pin for pin in logic.inputs)
        for event in logic.tour()
        if event.after.output
    }
    return "|".join(f"({term})" for term in sorted(terms))


def _energy(cell: Figures, pin: str) -> str:
    values = [f"values ({_numbers([cell.toggle_j[pin]], 1e12)});"]
    tables = (_group(f"{edge}_power", "scalar", values) for edge in _EDGES.values())
    return _group("internal_power", "", tables)


def _setup(cell: Figures) -> str:
    logic = cell.logic
    edge = "rising" if logic.clock_level != logic.is_latch else "falling"
    lines = [f'related_pin : "{logic.clock}";', f"timing_type : setup_{edge};"]
    for rises, setup_s in cell.setup_s.items():
        lines += [_table(f"{_EDGES[rises]}_constraint", "by_data_slew", cell, [setup_s])]
    return _group("timing", "", lines)


def _delays(cell: Figures) -> Iterator[str]:
    groups: dict[tuple[str, str], list[str]] = {}
    for arc, timing in cell.arcs.items():
        sense = "positive" if arc.pin_rises == arc.output_rises else "negative"
        kind = f"timing_sense : {sense}_unate;"
        if arc.pin == cell.logic.clock:
            kind = f"timing_type : {'rising' if arc.pin_rises else 'falling'}_edge;"
        edge = _EDGES[arc.output_rises]
        groups.setdefault((arc.pin, kind), []).extend(
            _table(name, "by_slew_and_load", cell, values_s.tolist())
            for name, values_s in zip((f"cell_{edge}", f"{edge}_transition"), timing, strict=True)
        )
    for (pin, kind), tables in groups.items():
        yield _group("timing", "", [f'related_pin : "{pin}";', kind, *tables])


def _table(name: str, template: str, cell: Figures, rows_s: Sequence[Sequence[float]]) -> str:
    lines = [f"index_1 ({_numbers(cell.slews_s, 1e9)});"]
    lines += [f"index_2 ({_numbers(LOADS_F, 1e12)});"] * (len(rows_s) > 1)
    lines += [f"values ({', '.join(_numbers(row_s, 1e9) for row_s in rows_s)});"]
    return _group(name, template, lines)
