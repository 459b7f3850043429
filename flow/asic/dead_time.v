// The time between one analog switch's opening and the next one's closing, where no clock edge can
// part them. Only your library can give it, so synthesis stops here until you define the macro
// below, and supply a module with this name and these ports that holds your delay cells.
`ifndef CORE_OWN_DEAD_TIME
module core_dead_time (
  input  wire i,
  output wire o
);
`ifdef SYNTHESIS
  define_CORE_OWN_DEAD_TIME_and_supply_a_delay_cell missing (.i(i), .o(o));
`else
  assign o = i;
`endif
endmodule
`endif  // CORE_OWN_DEAD_TIME
