"""A core's registers for other tools and for people: C, SystemRDL and Markdown."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from auricle.spec.buses import DATA_BITS, SPI, WORD_BYTES, Bus
from auricle.spec.cores import Core
from auricle.spec.registers import WORD_BITS, WRITE_FLAG, Access, Field, Register, Trait

_RDL_KEYWORDS = {"level", "number"}  # Those that a core uses as a name.
_RDL_ACCESS = {
    Access.STORED: "sw = rw; hw = r; reset = {};",
    Access.RESULT: "sw = r; hw = w;",
    Access.COMMAND: "sw = rw; hw = rw; we; swmod; reset = {};",
    Trait.CONSTANT: "sw = r; hw = na; reset = {};",
    Trait.ONES_CLEAR: "sw = rw; hw = r; hwset; onwrite = woclr; precedence = hw; reset = {};",
    Trait.READ_REMOVES: "sw = r; hw = w; onread = ruser;",
}


def c_header(core: Core[Any]) -> str:
    """The constants alone, for SPI."""
    guard = f"{core.name.upper()}_H"
    return _text(f"#ifndef {guard}", f"#define {guard}", c_constants(core, SPI), "#endif")


def c_constants(core: Core[Any], bus: Bus) -> str:
    prefix = core.name.upper()
    if bus.parallel:
        lines = [
            f"/* {bus.title}: word k of a register is at the offset of its _ADDR + k, in bytes. */",
            f"#define {prefix}_OFFSET(address) ({WORD_BYTES}u * (uint32_t)(address))",
        ]
    else:
        lines = [
            f"/* SPI mode 0, {WORD_BITS}-bit words, highest bit first: "
            "an address, then its data. */",
            "/* Begin with a frame shorter than a word. It drops any transaction under way. */",
            f"#define {prefix}_WRITE 0x{WRITE_FLAG:04X}u",
        ]
    for register in core.registers:
        name = f"{prefix}_{register.name.upper()}"
        lines += [
            "",
            f"/* {_access(register)}. {register.doc} */",
            f"#define {name}_ADDR 0x{register.address:04X}u",
            *(f"#define {name}_{suffix} {value}" for suffix, value in _constants(register)),
        ]
    return _text(*lines)


def _constants(register: Register) -> Iterator[tuple[str, str]]:
    wide = register.words > 1
    yield ("WORDS", f"{register.words}u") if wide else ("MASK", f"0x{register.maximum:04X}u")
    if register.reset:
        yield "RESET", f"0x{register.reset:04X}u"
    for value, choice in enumerate(register.choices):
        yield choice.upper(), f"{value}u"
    for field, low in register.layout:
        name, (word, shift) = field.name.upper(), divmod(low, WORD_BITS)
        yield name, f"0x{(1 << field.width) - 1 << shift:04X}u /* {_meaning(field)} */"
        if field.width > 1:
            yield f"{name}_SHIFT", f"{shift}u"
        if wide:
            yield f"{name}_WORD", f"{word}u"


def system_rdl(core: Core[Any], bus: Bus = SPI) -> str:
    if bus.parallel:
        note = f"On {bus.title}, each word of a wide register has an address of its own."
    else:
        note = "SystemRDL counts bytes, so each address is twice the one sent over SPI."
    lines = [
        f"// {note}",
        f"addrmap \\{core.name} {{",
        f'    desc = "{core.summary}";',
        f"    default regwidth = {DATA_BITS if bus.parallel else WORD_BITS};",
    ]
    for register in core.registers:
        if not bus.parallel:
            lines += _rdl_register(register, WORD_BITS // 8)
        elif register.words > 1 and not register.fields:
            word = replace(register, width=WORD_BITS)
            lines += _rdl_register(word, WORD_BYTES, f"[{register.words}]")
        else:
            lines += (line for word in _words(register) for line in _rdl_register(word, WORD_BYTES))
    return _text(*lines, "};")


def _words(register: Register) -> Iterator[Register]:
    """A wide one as a register for each word, of which only the last removes anything."""
    if register.words == 1:
        yield register
        return
    for word in range(register.words):
        yield replace(
            register,
            name=f"{register.name}_{word}",
            address=register.address + word,
            width=WORD_BITS,
            fields=tuple(field for field, low in register.layout if low // WORD_BITS == word),
            trait=register.trait if word == register.words - 1 else None,
        )


def _rdl_register(register: Register, step_bytes: int, array: str = "") -> list[str]:
    layout = register.layout or ((Field("value", register.doc, register.width), 0),)
    access = _RDL_ACCESS[register.trait or register.access].format
    width = 1 << (register.width - 1).bit_length()
    # Only an external register may have a side effect of its own.
    external = "external " * (register.trait is Trait.READ_REMOVES)
    return [
        f"    {external}reg {{",
        f'        desc = "{register.doc}";',
        *[f"        regwidth = {width}; accesswidth = {WORD_BITS};"] * (register.words > 1),
        *(
            f'        field {{ desc = "{_meaning(field)}"; '
            f"{access(register.reset >> low & (1 << field.width) - 1)} }} "
            f"{_rdl_name(field.name)}[{low + field.width - 1}:{low}];"
            for field, low in layout
        ),
        f"    }} {_rdl_name(register.name)}{array} @ 0x{step_bytes * register.address:X};",
    ]


def _rdl_name(name: str) -> str:
    return f"\\{name}" if name in _RDL_KEYWORDS else name


def register_manual(core: Core[Any]) -> str:
    """Markdown tables of the registers and their fields."""
    fields = (field_table(register) for register in core.registers if register.fields)
    return "\n".join([address_table(core.registers), *fields])


def address_table(registers: Iterable[Register]) -> str:
    return _text(
        "| Address | Register | Bits | Access | Reset | Meaning |",
        "|---|---|---|---|---|---|",
        *(
            f"| {r.address} | `{r.name}` | {r.width} | {_access(r)} | {r.reset} | {r.doc} |"
            for r in registers
        ),
    )


def field_table(register: Register) -> str:
    place = "Word, bits" if register.words > 1 else "Bit"
    lines = [f"| {place} of `{register.name}` | Field | Meaning |", "|---|---|---|"]
    for field, low in register.layout:
        word, shift = divmod(low, WORD_BITS)
        bits = f"{shift + field.width - 1}:{shift}" if field.width > 1 else f"{shift}"
        place = f"{word}, {bits}" if register.words > 1 else bits
        lines += [f"| {place} | `{field.name}` | {_meaning(field)} |"]
    return _text(*lines)


def _meaning(field: Field) -> str:
    return f"{field.doc} Two's complement." if field.signed else field.doc


def _access(register: Register) -> str:
    return "RW" if register.writable else "R"


def _text(*lines: str) -> str:
    return "\n".join(lines) + "\n"
