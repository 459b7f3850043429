"""Excel workbooks, through python-calamine. Its cells keep their types."""

import logging
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from auricle.recordings import limits
from auricle.recordings.errors import import_library, reading_errors, reworded
from auricle.recordings.names import usual_role
from auricle.recordings.readers import text
from auricle.recordings.readers.text.cells import NUMBER, kinds
from auricle.recordings.readers.text.lines import Piece
from auricle.recordings.readers.text.notices import Notices
from auricle.recordings.readers.text.tables import parse
from auricle.recordings.recording import Recording
from auricle.spec.errors import InputError

_KIND = "Excel workbook"
_CELL_BYTES = 32
_FILLED_CELL = re.compile(rb"""[<:]c\s[^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_HEAD_ROWS, _FEWEST_ROWS, _AT_ONCE = 200, 50, 20_000


class _Sheet(NamedTuple):
    name: str
    cells: Any
    rows: int
    has_roles: bool


def read(path: Path, rate_hz: float | None) -> Recording:
    def in_sheet(message: str) -> str:
        message = re.sub(r"\bline(s?)\b", r"row\1", message)
        return message.replace(str(path), f"{path}, sheet {sheet.name!r}")

    with reading_errors(path, _KIND), _panics():
        _check_size(path)
        sheet, notices = _choose(path, list(_sheets(path))), Notices()
        with reworded(in_sheet):
            return text.as_recording(parse(path, _pieces(sheet.cells), notices), notices, rate_hz)


def _pieces(cells: Any) -> Iterator[Piece]:
    rows, number = cells.iter_rows(), 1
    while some := list(islice(rows, _AT_ONCE)):
        yield Piece(range(number, number := number + len(some)), some)
    yield Piece([number], [[""]])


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


def _sheets(path: Path) -> Iterator[_Sheet]:
    calamine = import_library("python_calamine")
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    for index, about in enumerate(book.sheets_metadata):
        is_shown = about.visible == calamine.SheetVisibleEnum.Visible
        is_table = is_shown and about.typ == calamine.SheetTypeEnum.WorkSheet
        if is_table and (cells := book.get_sheet_by_index(index)).height:
            head = list(islice(cells.iter_rows(), _HEAD_ROWS))
            has_numbers = any(NUMBER in kinds(row) for row in head)
            has_roles = any(isinstance(c, str) and usual_role(c) for row in head for c in row)
            yield _Sheet(about.name, cells, cells.height * has_numbers, has_roles)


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
