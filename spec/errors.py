"""The errors that Auricle reports to its users. Each message names the cause and the mend."""


class AuricleError(Exception):
    """Base of every error below."""


class InputError(AuricleError, ValueError):
    """A file, option or argument cannot be used."""


class ToolError(AuricleError):
    """An outside tool is missing or did not do its job."""


class DeviceError(AuricleError):
    """A core did not behave as its manual says, or reported lost data."""


def printable(name: str) -> str:
    """Without control characters, or bytes of a file's name that are no text."""
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in name)
