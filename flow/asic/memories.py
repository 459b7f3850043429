"""Memories for a chip, which has no initial contents: RAMs become instances, and ROMs logic."""

import re
from collections.abc import Sequence

from auricle.flow.asic.draft import Cell, Draft, number

_PAGE_BITS = 6


def replace_memories(draft: Draft, core: str) -> list[str]:
    """Returns the Verilog of the ROMs' modules."""
    roms = []
    for path in [path for path, cell in draft.cells.items() if cell["type"] == "$mem_v2"]:
        memory = draft.cells.pop(path)
        assert number(memory, "RD_PORTS") == number(memory, "RD_CLK_ENABLE") == 1, path
        if number(memory, "WR_PORTS"):
            _add_ram(draft, f"{core}_ram", path, memory)
        else:
            name = f"{core}_rom_{re.sub(r'[^A-Za-z0-9]+', '_', path)}"
            roms.append(_add_rom(draft, name, path, memory))
    return roms


def _add_ram(draft: Draft, module: str, path: str, memory: Cell) -> None:
    pins = memory["connections"]
    (write_enable,) = set(pins["WR_EN"])
    ports = {
        "w_clk": pins["WR_CLK"],
        "w_en": [write_enable],
        "w_addr": pins["WR_ADDR"],
        "w_data": pins["WR_DATA"],
        "r_clk": pins["RD_CLK"],
        "r_en": pins["RD_EN"],
        "r_addr": pins["RD_ADDR"],
        "r_data": pins["RD_DATA"],
    }
    alike = all(ports[f"w_{pin}"] == ports[f"r_{pin}"] for pin in ("clk", "addr"))
    draft.add(
        module,
        ports,
        path,
        WIDTH=number(memory, "WIDTH"),
        DEPTH=number(memory, "SIZE"),
        ADDRESS_BITS=number(memory, "ABITS"),
        ONE_PORT=alike & number(memory, "RD_COLLISION_X_MASK"),
    )


def _add_rom(draft: Draft, module: str, path: str, memory: Cell) -> str:
    pins, width, contents = memory["connections"], number(memory, "WIDTH"), number(memory, "INIT")
    found = [draft.net() for _ in range(width)]
    draft.add(module, {"address": pins["RD_ADDR"], "data": found}, path)
    register = {"CLK": pins["RD_CLK"], "EN": pins["RD_EN"], "D": found, "Q": pins["RD_DATA"]}
    draft.add("$dffe", register, WIDTH=width, CLK_POLARITY=1, EN_POLARITY=1)
    words = [contents >> n * width & (1 << width) - 1 for n in range(number(memory, "SIZE"))]
    return _rom(module, words, width, len(pins["RD_ADDR"]))


def _rom(module: str, words: Sequence[int], width: int, address_bits: int) -> str:
    """In pages, since a simulator tries the arms of a case one by one."""
    page_words, otherwise = 1 << _PAGE_BITS, f"default: word = {width}'h0;"
    lines = [
        f"module {module} (input wire [{address_bits - 1}:0] address, "
        f"output wire [{width - 1}:0] data);",
        f"  function [{width - 1}:0] word(input [{address_bits - 1}:0] at);",
        f"    case (at >> {_PAGE_BITS})",
    ]
    for page, first in enumerate(range(0, len(words), page_words)):
        lines.append(f"      {page}: case (at[{min(_PAGE_BITS, address_bits) - 1}:0])")
        lines += (
            f"        {place}: word = {width}'h{word:x};"
            for place, word in enumerate(words[first : first + page_words])
            if word
        )
        lines += [f"        {otherwise}", "      endcase"]
    lines += [f"      {otherwise}", "    endcase", "  endfunction"]
    return "\n".join([*lines, "  assign data = word(address);", "endmodule\n"])
