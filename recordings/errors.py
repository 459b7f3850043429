"""One clear line for whatever goes wrong in reading a file."""

import importlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from auricle.spec.errors import AuricleError, InputError, ToolError


class UnknownRateError(InputError):
    """The file could be read if it were given a sample rate."""


def import_library(name: str) -> ModuleType:
    """Import what reads a format. If that fails the installation is at fault, and not the file."""
    try:
        return importlib.import_module(name)
    except Exception as error:
        module = name.partition(".")[0]
        package = module.replace("_", "-")
        if isinstance(error, ModuleNotFoundError) and error.name == module:
            cause = f"is not installed; install it with `pip install {package}`"
        else:
            cause = f"cannot be imported ({type(error).__name__}: {error}); "
            cause += f"mend that with `pip install --upgrade {package}`"
        raise ToolError(f"the library {package} {cause}") from error


@contextmanager
def reading_errors(path: Path, kind: str = "file") -> Iterator[None]:
    """Libraries report a damaged file with whatever their code ran into."""
    try:
        yield
    except AuricleError:
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(
                f"cannot read {error.filename or path} ({error.strerror or error}); "
                "check that it is there and readable"
            ) from error
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(
            f"{path} is no readable {kind} ({cause}); check that it is intact and whole"
        ) from error


@contextmanager
def reworded(change: Callable[[str], str]) -> Iterator[None]:
    """Errors and notices about a temporary copy then speak of the user's own file."""

    def reword(notice: logging.LogRecord) -> bool:
        notice.msg, notice.args = change(notice.getMessage()), ()
        return True

    # An inner copy's name must be changed before that of the copy which holds it.
    (notices := logging.getLogger("auricle")).filters.insert(0, reword)
    try:
        yield
    except AuricleError as error:
        error.args = (change(str(error)),)
        raise
    finally:
        notices.removeFilter(reword)


@contextmanager
def complaints(logger: str) -> Iterator[list[str]]:
    """Keep a library from printing, and collect the errors that it logs."""
    found: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            found.append(record.getMessage())
        return False

    logging.getLogger(logger).addFilter(collect)
    try:
        yield found
    finally:
        logging.getLogger(logger).removeFilter(collect)
