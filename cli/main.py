"""The entry point, which turns every error into one line and an exit status."""

import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence

import click

from auricle.cli.console import CANNOT_RUN, CHECK_FAILED, NoticeHandler
from auricle.spec.errors import AuricleError, DeviceError, printable

_VERBS = (
    "bitstream",
    "calibrate",
    "equiv",
    "export",
    "firmware",
    "info",
    "live",
    "prove",
    "run",
    "score",
    "sim",
    "synth",
    "trend",
)
_INTERRUPTED = 130


class _Verbs(click.Group):
    """Imports a verb's module only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_VERBS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _VERBS:
            return None
        command: click.Command = importlib.import_module(f"auricle.cli.{cmd_name}").command
        return command


@click.group(cls=_Verbs, no_args_is_help=False)
@click.version_option(package_name="auricle-hdl")
def auricle() -> None:
    """Verified RTL for a wearable heart monitor. Research hardware, not a medical device."""


def script() -> int:
    """The command, which has its process to itself."""
    # The default has Python search for cycles through a quarter of the time that imports take.
    gc.set_threshold(100_000)
    # Our matrices are small, and its idle threads would spin on the cores that replay needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = main()
    gc.freeze()  # Else it would search for them once more as it ends.
    return status


def main(argv: Sequence[str] | None = None) -> int:
    notices = logging.getLogger("auricle")
    notices.handlers, notices.propagate = [NoticeHandler()], False
    notices.setLevel(logging.INFO)
    try:
        return int(auricle.main(argv, "auricle", standalone_mode=False) or 0)
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "auricle"
        return _fail(f"{error.format_message()} See `{path} --help`.", CANNOT_RUN)
    except AuricleError as error:
        return _fail(str(error), CHECK_FAILED if isinstance(error, DeviceError) else CANNOT_RUN)
    except click.Abort:
        return _fail("interrupted", _INTERRUPTED)


def _fail(message: str, status: int) -> int:
    print("auricle:", printable(" ".join(message.splitlines())), file=sys.stderr)
    return status
