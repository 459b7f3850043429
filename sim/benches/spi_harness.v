// A core on a board: its clock, and an SPI controller that Python hands up to 64 bits at a time.
// Defined ahead of this text: `CORE, `CLOCK_HALF, its further `WIRES and `PORTS, and for a core with
// a front end `RECORD, those pins as spec/ppg_core/pins.py lays them out. Times are in ps.
// With `BUS_CLOCK the core has another bus, whose clock is made here and whose pins Python drives.
module board;
  reg clk = 0, rst = 0, sck = 0, cs_n = 1, copi = 0;
  wire cipo;
  `WIRES
  `CORE core (.clk(clk), .rst(rst), `PORTS);

  reg [63:0] clock_half = `CLOCK_HALF;
`ifdef RECORD
  // `pins` shows the last whole clock. Python watches it, and sets the `level` of each held sample.
  reg early_dre_charge = 0, early_dre_dump = 0;
  reg [`RECORD_BITS-1:0] pins = 0;
  reg [8:0] level = 0;
  assign sar_comparator = level >= sar_dac;
  always #(clock_half) begin
    if (clk) {early_dre_charge, early_dre_dump} = {dre_charge, dre_dump};
    else pins = `RECORD;
    clk = ~clk;
  end
`else
  always #(clock_half) clk = ~clk;
`endif

  reg [63:0] sck_eighth = 1;
`ifdef BUS_CLOCK
  reg bus_running = 0;
  always begin
    wait (bus_running);
    #(4 * sck_eighth) `BUS_CLOCK = 1;
    #(4 * sck_eighth) `BUS_CLOCK = 0;
  end
`endif

  reg [63:0] send = 0;      // The low `length` bits go out, highest first.
  reg [63:0] deselect = 0;  // cs_n rises after each bit that is set here.
  reg [63:0] received = 0;
  reg [6:0] length = 0;
  reg stray = 0;            // Clock with cs_n high.
  reg go = 0, done = 0;     // Python toggles `go`; `done` follows when the bits have gone.

  // Within a frame the low half is one delay, since every further time step slows the simulator.
  integer index;
  reg rested;
  always begin
    wait (go != done);
    received = 0;
    rested = 1;
    for (index = length - 1; index >= 0; index = index - 1) begin
      cs_n = stray;
      copi = send[index];
      #((rested ? 2 : 4) * sck_eighth) received[index] = cipo;
      sck = 1;
      #(4 * sck_eighth) sck = 0;
      rested = deselect[index] || index == 0;
      if (rested) begin
        #(sck_eighth) if (deselect[index]) cs_n = 1;
        #(sck_eighth);
      end
    end
    done = go;
  end
endmodule
