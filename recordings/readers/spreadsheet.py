"""Excel workbooks, through python-calamine. A sheet is written out as text, and read as that."""

import datetime as dt
import logging
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from auricle.recordings import limits
from auricle.recordings.errors import import_library, reading_errors, reworded
from auricle.recordings.names import usual_role
from auricle.recordings.readers import text
from auricle.recordings.recording import Recording
from auricle.recordings.samples import Folder, temporary_errors
from auricle.spec.errors import InputError

_KIND = "Excel workbook"
_CELL_BYTES = 32
_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_HEAD_ROWS = 200
_FEWEST_ROWS = 50


class _Sheet(NamedTuple):
    name: str
    copy: Path
    rows: int
    has_roles: bool


def read(path: Path, rate_hz: float | None) -> Recording:
    folder = Folder()
    try:
        with reading_errors(path, _KIND), _panics():
            _check_size(path)
            sheet = _choose(path, list(_sheets(path, folder.path)))

        def in_sheet(message: str) -> str:
            message = re.sub(r"\bline(s?)\b", r"row\1", message)
            return message.replace(str(sheet.copy), f"{path}, sheet {sheet.name!r}")

        with reworded(in_sheet):
            return replace(text.read(sheet.copy, rate_hz), name=path.name, files=())
    finally:
        folder.remove()


@contextmanager
def _panics() -> Iterator[None]:
    """A fault within the library, which is in Rust, is no ordinary exception."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(error) from error
        raise


def _check_size(path: Path) -> None:
    """calamine holds a whole sheet, with a place for every cell up to the farthest filled one."""
    mend = "save the samples as CSV"
    with zipfile.ZipFile(path) as archive:
        members = [each for each in archive.infolist() if each.filename.endswith((".xml", ".rels"))]
        limits.check_size(path, sum(m.file_size for m in members), limits.MAX_WHOLE_BYTES, mend)
        for member in members:
            height, width, rest = 0, 0, b""
            with archive.open(member) as file:
                while piece := file.read(1 << 20):
                    if found := _FILLED_CELL.findall(rest + piece):
                        letters, numbers = zip(*found, strict=True)
                        height = max(height, *map(int, numbers))
                        width = max(width, *map(_column_number, set(letters)))
                    rest = piece[-256:]
            if height * width > (most := limits.MAX_WHOLE_BYTES // _CELL_BYTES):
                raise InputError(
                    f"{path} has a sheet of {height} rows by {width} columns, and the limit is "
                    f"{most} cells; {mend}"
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _sheets(path: Path, folder: Path) -> Iterator[_Sheet]:
    calamine = import_library("python_calamine")
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    for index, about in enumerate(book.sheets_metadata):
        is_shown = about.visible == calamine.SheetVisibleEnum.Visible
        if not (is_shown and about.typ == calamine.SheetTypeEnum.WorkSheet):
            continue
        sheet, copy, rows = book.get_sheet_by_index(index), folder / f"{index}.tsv", 0
        if not sheet.height:
            continue
        with temporary_errors(), copy.open("w", encoding="utf-8") as out:
            for row in sheet.iter_rows():
                line = "\t".join(map(_as_text, row))
                rows += any(
                    isinstance(cell, float | int) or str(cell)[-1:].isdigit() for cell in row
                )
                # In a lone column, an empty line would not count as a lost sample.
                out.write(f"{line}\n" if line or not rows else '""\n')
        head = (cell for row in islice(sheet.iter_rows(), _HEAD_ROWS) for cell in row)
        has_roles = any(isinstance(cell, str) and usual_role(cell) for cell in head)
        yield _Sheet(about.name, copy, rows, has_roles)


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        written = repr(cell).removesuffix(".0")
        # With just three decimals, the point could be taken to mark thousands.
        return f"{written}0" if written[-4:-3] == "." and "e" not in written else written
    if isinstance(cell, dt.datetime | dt.time):
        return cell.isoformat(timespec="microseconds")
    if isinstance(cell, dt.date):
        return f"{cell}T00:00:00.000000"  # calamine gives midnight as a bare date.
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return " ".join(str(cell).replace('"', "'").split())


def _choose(path: Path, sheets: list[_Sheet]) -> _Sheet:
    """The first of the long ones, and one whose columns have usual names if there is any."""
    if not sheets:
        raise InputError(f"{path} has only empty sheets; give a workbook of samples")
    long = [sheet for sheet in sheets if sheet.rows >= _FEWEST_ROWS]
    likely = [sheet for sheet in long if sheet.has_roles] or long or sheets
    chosen = next(each for each in likely if 2 * each.rows >= max(s.rows for s in likely))
    if others := [repr(sheet.name) for sheet in long if sheet is not chosen]:
        logging.getLogger("auricle").info(
            "%s: reading sheet %r and not %s; to read another, hide this one.",
            *(path, chosen.name, " or ".join(others)),
        )
    return chosen
