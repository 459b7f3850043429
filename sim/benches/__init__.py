"""cocotb benches: a module per block, each with its ``design()`` and its tests."""
