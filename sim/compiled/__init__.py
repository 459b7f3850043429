"""The exported Verilog compiled with CXXRTL, which is fast enough for whole recordings."""
