"""Everything that runs Yosys."""

from auricle.flow.bundle import export

__all__ = ["export"]
