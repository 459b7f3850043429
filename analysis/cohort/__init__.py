"""The same work on many recordings: side by side, past bad ones, and resumed where it stopped."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from auricle.analysis.cohort.journal import Job, Journal
from auricle.analysis.cohort.outcome import Outcome
from auricle.analysis.cohort.workers import Workers
from auricle.flow.output_files import as_csv, plain_cell, write_files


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


def write_summary(
    path: Path,
    columns: Sequence[str],
    rows: Iterable[Mapping[str, Any]],
    version: int,
    inputs: Iterable[Path],
) -> None:
    """The column ``format`` holds the version."""
    cells = ([plain_cell({**row, "format": version}.get(key)) for key in columns] for row in rows)
    write_files(path.parent, {path.name: as_csv(columns, cells)}, inputs)
