"""The exported Verilog compiled to C++, which is fast enough for whole recordings."""
