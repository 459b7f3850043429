"""One clear line for whatever goes wrong in reading a file."""

import importlib
from collections.abc import Iterator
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
        package = name.partition(".")[0]
        if isinstance(error, ModuleNotFoundError) and error.name == package:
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
        raise InputError(
            f"{path} is no readable {kind} ({type(error).__name__}: {error}); "
            "check that it is intact and whole"
        ) from error
