"""Parameters, register maps and filter design: all that the RTL and the golden models share."""

from auricle.spec.errors import AuricleError

__all__ = ["AuricleError"]
