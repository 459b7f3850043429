// The time between one analog switch's opening and the next one's closing, where no clock edge can
// part them. Each inverter is a module that synthesis must keep, so on an FPGA it takes one LUT.
// Define AURICLE_DEAD_TIME_PAIRS for another length, or the macro below to supply your own module.
`ifndef AURICLE_OWN_DEAD_TIME
`ifndef AURICLE_DEAD_TIME_PAIRS
`define AURICLE_DEAD_TIME_PAIRS 8
`endif
(* keep_hierarchy = "yes", dont_touch = "yes", syn_hier = "hard" *)
module auricle_dead_time (
  input  wire i,
  output wire o
);
  localparam STAGES = 2 * (`AURICLE_DEAD_TIME_PAIRS);
  wire [STAGES:0] taps  /* verilator split_var */;
  assign taps[0] = i;
  assign o = taps[STAGES];
  genvar n;
  generate
    for (n = 0; n < STAGES; n = n + 1) begin : chain
      auricle_dead_time_stage stage (.i(taps[n]), .o(taps[n+1]));
    end
  endgenerate
endmodule

(* keep_hierarchy = "yes", dont_touch = "yes", syn_hier = "hard" *)
module auricle_dead_time_stage (
  input  wire i,
  output wire o
);
  (* keep = "true", syn_keep = 1 *) wire inverted;
  assign inverted = ~i;
  assign o = inverted;
endmodule
`endif  // AURICLE_OWN_DEAD_TIME
