"""Rewriting CXXRTL's output to do only the work that an edge calls for.

CXXRTL evaluates the whole design at each edge of any clock, though most of a core is idle in most
clocks. Here its statements are sorted into groups, one for each instance and edge. A group runs at
its own edge alone, and only if something that it reads has changed since it last ran.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

from auricle.sim.replay.statements import Program, Statement, names_in

_EDGES = ("posedge_p_clk", "negedge_p_clk", "posedge_p_sck", "negedge_p_sck")
_WRITE = re.compile(r"(memory_\w+)\.update\(")
_WORD = 64


def specialise(source: str) -> str:
    """A subclass ``Core`` of the design in ``source``, with a method ``step<edges...>()``.

    A step leaves outputs that are flip-flops as they are after the edge, and others as before it.
    It sets ``outputs_moved`` if one of the former may have changed.
    """
    program = Program(source)
    by_place: dict[tuple[str, str], list[Statement]] = defaultdict(list)
    for statement in program.clocked:
        by_place[statement.edge, statement.instance].append(statement)
    groups = list(by_place.values())
    cones = [program.cone(name for each in group for name in each.names) for group in groups]

    def wake(names: Iterable[str]) -> str:
        changed = set(names)
        readers = sum(1 << index for index, (_, read) in enumerate(cones) if read & changed)
        masks = [readers >> low & (1 << _WORD) - 1 for low in range(0, len(groups), _WORD)]
        marks = [f"stale[{word}] |= {mask:#x}ull; " for word, mask in enumerate(masks) if mask]
        return "".join(marks) + "outputs_moved = true; " * bool(
            changed & program.registered_outputs
        )

    compute, commit = [], []
    for index, (group, (logic, _)) in enumerate(zip(groups, cones, strict=True)):
        word, bit = f"stale[{index // _WORD}]", f"(1ull << {index % _WORD})"
        updates = _WRITE.sub(r"queue_if_enabled(\1, ", "".join(each.text for each in group))
        compute += [
            f"const bool due{index} = {group[0].edge} && ({word} & {bit});",
            f"if (due{index}) {{ {word} &= ~{bit};\n{logic}{updates}}}",
        ]
        targets = sorted({t for each in group for t in each.targets if not t.startswith("tmp")})
        commit += [
            f"if (due{index}) {{",
            *(f"if (commit_change({target})) {{ {wake([target])}}}" for target in targets),
            "}",
        ]

    conditions = list(program.resets)
    unclocked, _ = program.cone([*program.outputs, *names_in(" ".join(conditions))])
    inputs = [name for name in program.inputs if wake([name])]
    words = -(-len(groups) // _WORD)
    lines = [
        "struct Core : cxxrtl_design::p_core {",
        f"uint64_t stale[{words}] = {{{', '.join(['~0ull'] * words)}}};",
        "bool outputs_moved = true;",
        *(f"decltype({name}) last_{name};" for name in inputs),
        f"template <{', '.join(f'bool {edge}' for edge in _EDGES)}>",
        "__attribute__((flatten)) void step() {",
        "using namespace cxxrtl_yosys;",
        *(f"if ({n} != last_{n}) {{ last_{n} = {n}; {wake([n])}}}" for n in inputs),
        *compute,
        unclocked,
        *(f"const bool reset{index} = bool({each});" for index, each in enumerate(conditions)),
        *commit,
        *(
            f"if (reset{index}) {{ {wake(values)}"
            + "".join(f"{wire}.curr = {wire}.next = {value}; " for wire, value in values.items())
            + "}"
            for index, values in enumerate(program.resets.values())
        ),
        "}};",
    ]
    return "\n".join(lines) + "\n"
