"""What the verbs share: exit statuses, tables, notices and progress bars."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from auricle.report.quantities import ERROR_HEADINGS, error_rows, error_title
from auricle.spec.errors import printable

CHECK_FAILED = 1
CANNOT_RUN = 2


class NoticeHandler(logging.Handler):
    """Writes to whatever standard error is now, which a progress bar redirects."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The first and last columns hold words; those between hold numbers, or None for a dash."""
    cells = [["-" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    # In a file or a pipe no row need wrap. On a terminal no word is broken.
    console = Console(markup=False, highlight=False, width=None if sys.stdout.isatty() else 1000)
    columns = list(zip(headings, *cells, strict=True))
    widths = [max(map(len, " ".join(column).split()), default=1) for column in columns]
    tight = sum(max(map(len, column)) + 3 for column in columns) > console.width
    console.width = max(console.width, sum(widths) + len(widths))
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1 - tight))
    for index, (heading, width) in enumerate(zip(headings, widths, strict=True)):
        number = 0 < index < len(headings) - 1
        fixed = width if tight and index < len(headings) - 1 else None
        table.add_column(heading, justify="right" if number else "left", width=fixed)
    for row in cells:
        table.add_row(*row)
    console.print(table)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal, and the function that moves it."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def print_errors(report: dict[str, Any]) -> None:
    if report["errors"]:
        print(f"{error_title(report)}:")
        print_table(("Quantity", *ERROR_HEADINGS, ""), ((*row, "") for row in error_rows(report)))


def in_parallel(title: str, jobs: Iterable[Callable[[], Any]]) -> list[Any]:
    from auricle.flow.jobs import in_threads

    with progress_bar(title) as progress:
        return in_threads(jobs, progress)


def report_faults(mismatches: Sequence[str], errors: Sequence[str]) -> int:
    """List them after many recordings, and return the exit status."""
    for line in (*mismatches, *(f"auricle: {error}" for error in errors)):
        print(printable(line), file=sys.stderr)
    return CHECK_FAILED if mismatches else CANNOT_RUN if errors else 0
