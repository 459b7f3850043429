"""Rewriting CXXRTL's output to do only the work that an edge calls for.

CXXRTL evaluates the whole design at each edge of any clock, though most of a core is idle in most
clocks. Here its statements are sorted into groups, one for each instance and edge. A group runs at
its own edge alone, and only if something that it reads has changed since it last ran.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from auricle.sim.compiled.statements import Program, Statement, names_in

_EDGES = ("posedge_p_clk", "negedge_p_clk", "posedge_p_sck", "negedge_p_sck")
_WRITE = re.compile(r"(memory_\w+)\.update\(")
_WORD = 64
_BATCH = 8
_INLINED = 5000  # Characters.


def specialise(source: str) -> str:
    """A subclass ``EdgeByEdge`` of the design in ``source``, with a method ``step<edges...>()``.

    A step leaves outputs that are flip-flops as they are after the edge, and others as before it.
    It sets ``outputs_moved`` if one of the former may have changed.
    """
    program = Program(source)
    by_place: dict[tuple[str, str], list[Statement]] = defaultdict(list)
    for statement in program.clocked:
        by_place[statement.edge, statement.instance].append(statement)
    groups = list(by_place.values())
    cones = [program.cone(name for each in group for name in each.names) for group in groups]
    unclocked = [program.cone([output]) for output in program.outputs]
    for index, condition in enumerate(program.resets):
        logic, read = program.cone(names_in(condition))
        unclocked.append((f"{logic}reset{index} = bool({condition});", read))

    def wake(names: Iterable[str]) -> str:
        changed = set(names)
        readers = (n for n, (_, read) in enumerate(cones + unclocked) if read & changed)
        marks = [f"stale[{word}] |= {mask:#x}ull; " for word, mask in _masks(readers)]
        return "".join(marks) + "outputs_moved = true; " * bool(
            changed & program.registered_outputs
        )

    compute, commit = {}, {}
    for index, (group, (logic, _)) in enumerate(zip(groups, cones, strict=True)):
        updates = _WRITE.sub(r"queue_if_enabled(\1, ", "".join(each.text for each in group))
        compute[index] = logic + updates
        targets = sorted({t for each in group for t in each.targets if not t.startswith("tmp")})
        commit[index] = "\n".join(f"if (commit_change({t})) {{ {wake([t])}}}" for t in targets)
    compute |= {index: logic for index, (logic, _) in enumerate(unclocked, len(groups))}

    words = -(-len(compute) // _WORD)
    turns = ["0"] * words
    edges = [group[0].edge for group in groups] + ["true"] * len(unclocked)
    for edge in dict.fromkeys(edges):
        for word, mask in _masks(index for index, each in enumerate(edges) if each == edge):
            turns[word] += f" | ({edge} ? {mask:#x}ull : 0)"
    inputs = [name for name in program.inputs if wake([name])]
    lines = [
        "struct EdgeByEdge : cxxrtl_design::p_core {",
        f"uint64_t stale[{words}] = {{{', '.join(['~0ull'] * words)}}};",
        "bool outputs_moved = true;",
        *(f"bool reset{index} = false;" for index in range(len(program.resets))),
        *(f"decltype({name}) last_{name};" for name in inputs),
        *_methods("compute", compute),
        *_methods("commit", commit),
        f"template <{', '.join(f'bool {edge}' for edge in _EDGES)}>",
        "__attribute__((flatten)) void step() {",
        "using namespace cxxrtl_yosys;",
        *(f"if ({n} != last_{n}) {{ last_{n} = {n}; {wake([n])}}}" for n in inputs),
        *(
            f"const uint64_t due{word} = stale[{word}] & ({turn}); stale[{word}] ^= due{word};"
            for word, turn in enumerate(turns)
        ),
        *_when_due("compute", compute),
        *_when_due("commit", commit),
        *(
            f"if (reset{index} && ({' || '.join(f'{w}.curr != {v}' for w, v in values.items())})) "
            f"{{ {wake(values)}"
            + "".join(f"{wire}.curr = {wire}.next = {value}; " for wire, value in values.items())
            + "}"
            for index, values in enumerate(program.resets.values())
        ),
        "}};",
    ]
    return "\n".join(lines) + "\n"


def _masks(indices: Iterable[int]) -> Iterable[tuple[int, int]]:
    masks: dict[int, int] = defaultdict(int)
    for index in indices:
        masks[index // _WORD] |= 1 << index % _WORD
    return masks.items()


def _methods(name: str, code: dict[int, str]) -> Iterator[str]:
    """With the large ones inlined too, compiling would take much longer."""
    edges = ", ".join(f"{edge} = true" for edge in _EDGES)
    for index, text in code.items():
        inline = "always_inline" if len(text) < _INLINED else "noinline"
        yield f"__attribute__((flatten, {inline})) void {name}{index}() {{"
        yield f"using namespace cxxrtl_yosys; constexpr bool {edges};\n{text}\n}}"


def _when_due(name: str, code: dict[int, str]) -> Iterator[str]:
    """Each piece under a test of its own bit, and a few together under one more."""
    for _, together in groupby(code, lambda index: index // _BATCH):
        indices = list(together)
        ((word, mask),) = _masks(indices)
        yield f"if (due{word} & {mask:#x}ull) {{"
        yield from (f"if (due{word} >> {n % _WORD} & 1) {name}{n}();" for n in indices)
        yield "}"
