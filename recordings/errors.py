"""One clear line for whatever goes wrong in reading a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from auricle.spec.errors import AuricleError, InputError


class UnknownRateError(InputError):
    """The file could be read if it were given a sample rate."""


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
        raise InputError(
            f"{path} is no readable {kind} ({type(error).__name__}: {error}); "
            "check that it is intact and whole"
        ) from error
