// Passes a pulse of `clk` if either enable was high as it rose. To use your library's cell, define
// the macro below and supply a module with this name and these ports. Every instance ties
// `test_enable` low, for scan insertion to connect.
`ifndef CORE_OWN_CLOCK_GATE
module core_clock_gate (
  input  wire clk,
  input  wire enable,
  input  wire test_enable,
  output wire gated_clk
);
  reg passing;
  /* verilator lint_off LATCH */
  always @(clk or enable or test_enable) if (!clk) passing = enable | test_enable;
  /* verilator lint_on LATCH */
  assign gated_clk = clk & passing;
endmodule
`endif
