"""Write the manual's register pages into docs/registers/, from the declarations in spec/."""

from pathlib import Path

from auricle.flow.export.descriptions import address_table, field_table
from auricle.spec import hub, live
from auricle.spec.cores import CORES

FOLDER = Path(__file__).parents[1] / "docs" / "registers"
_PTT = CORES["ptt_processor"]
MAPS = {
    "ptt_processor": ("the published PTT processor", _PTT.as_built("published").registers),
    "ptt_extended": ("the extended PTT processor", _PTT.as_built("extended").registers),
    "ppg_core": ("the PPG core", CORES["ppg_core"].registers),
    "ecg_digital": ("the ECG controller", CORES["ecg_digital"].registers),
    "monitor": ("the monitor", CORES["monitor"].registers),
    "hub": ("the hub", CORES["hub"].registers),
}
"""By the name of the core's own page. A table that several share stands on the first one's."""
_NOTE = "<!-- Written by `python -m measure.register_pages`. Change spec/, and run that. -->\n"


def pages() -> dict[str, str]:
    """Each page's text, by its file's name."""
    blocks: dict[str, list[str]] = {}
    first_page: dict[str, str] = {}
    for name, (title, registers) in MAPS.items():
        blocks[name] = [
            f"# Registers of {title}\n",
            f"[The core's page](../{name}.md) says how to use them.\n",
            address_table(registers),
        ]
        for register in (each for each in registers if each.fields):
            table = field_table(register)
            home = first_page.setdefault(table, name)
            link = f"Its fields are [those of {MAPS[home][0]}]({home}.md#{register.name}).\n"
            blocks[name] += [f"## `{register.name}`\n", table if home == name else link]
    blocks["hub"] += ["## With its program in RAM\n", address_table([hub.PROGRAM, hub.LOADER])]
    blocks["live"] = [
        "# The live board's status and samples\n",
        "The status is the first two words of the samples' [frame](../live.md#frames).\n",
        field_table(live.SAMPLES),
    ]
    titles = {name: page[0].removeprefix("# ").strip() for name, page in blocks.items()}
    blocks["README"] = [
        "# Registers\n",
        "These pages are for the default parameters. An export's `NAME.md` follows your own.\n",
        "".join(f"- [{title}]({name}.md)\n" for name, title in titles.items()),
    ]
    return {f"{name}.md": "\n".join([_NOTE, *page]) for name, page in blocks.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text)
