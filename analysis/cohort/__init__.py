"""The same work on many recordings: side by side, past bad ones, and resumed where it stopped."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from auricle.analysis.cohort.journal import Job, Journal
from auricle.analysis.cohort.outcome import Outcome
from auricle.analysis.cohort.workers import Workers
from auricle.flow.output_files import as_csv, plain_cell
from auricle.flow.own_files import OwnFiles


def work_through(
    jobs: Mapping[str, Job],
    workers: Workers,
    out: Path | None,
    progress: Callable[[int, int], object] | None = None,
    *,
    forgiving: bool = True,
) -> list[Outcome]:
    """An outcome for each, in order. Those that ``out`` shows to be done are not done again."""
    notices = logging.getLogger("auricle")
    with closing(Journal(out)) as journal:
        kept = ((name, journal.find(name, job)) for name, job in jobs.items())
        outcomes = {name: Outcome(done) for name, done in kept if done}
        if outcomes:
            notices.info("%d of %d were done already in %s.", len(outcomes), len(jobs), out)
        if progress and outcomes:
            progress(len(outcomes), len(jobs))
        waiting = {name: job for name, job in jobs.items() if name not in outcomes}
        with closing(workers.finish(waiting)) as finishing:
            for name, outcome in finishing:
                if outcome.done:
                    journal.keep(name, jobs[name], outcome.done)
                elif not forgiving:
                    raise outcome.kind(outcome.error)
                for notice in outcome.notices:
                    notices.info("%s: %s", Path(name).name, notice)
                outcomes[name] = outcome
                if progress:
                    progress(len(outcomes), len(jobs))
    return [outcomes[name] for name in jobs]


class Table:
    """A CSV file with a row for each recording. It replaces only a table of the same study.

    It is made before the work, so as to refuse in time. The column ``format`` holds the version.
    """

    def __init__(self, path: Path, columns: Sequence[str], inputs: Sequence[Path]) -> None:
        self._path, self._columns, self._inputs = path, columns, inputs
        self._own().check([path.name], inputs, self._has_our_heading)

    def write(self, rows: Iterable[Mapping[str, Any]], version: int) -> None:
        full = ({**row, "format": version} for row in rows)
        text = as_csv(
            self._columns, ([plain_cell(r.get(key)) for key in self._columns] for r in full)
        )
        self._own().write({self._path.name: text}, self._inputs, self._has_our_heading)

    def _own(self) -> OwnFiles:
        return OwnFiles(self._path.parent, self._path.name, self._inputs)

    def _has_our_heading(self, path: Path) -> bool:
        """Columns are only ever added at the end."""
        ours = ",".join(self._columns[: self._columns.index("format") + 1]).encode()
        with suppress(OSError), path.open("rb") as file:
            return file.read(len(ours)) == ours
        return False
