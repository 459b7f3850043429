// The time between one analog switch's opening and the next one's closing, where no clock edge can
// part them. Here it is a wire, which gives none. Define the macro below, and supply a module with
// this name and these ports that holds your library's delay cell and that synthesis may not touch.
`ifndef CORE_OWN_DEAD_TIME
module core_dead_time (
  input  wire i,
  output wire o
);
  assign o = i;
endmodule
`endif
