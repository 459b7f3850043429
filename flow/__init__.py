"""Everything that runs the tools: export, proofs, and synthesis for FPGAs and standard cells."""

# The released function hides the folder of its name, so reach into that with `from ... import`.
from auricle.flow.export import export

__all__ = ["export"]
