// A core on a board: its clock, and an SPI controller that Python hands up to 64 bits at a time.
// `CORE, `EVENT_WIRES and `EVENT_PORTS are defined ahead of this text. Times are in picoseconds.
module board;
  reg clk = 0, rst = 0, sck = 0, cs_n = 1, copi = 0;
  wire cipo, `EVENT_WIRES;
  `CORE core (.clk(clk), .rst(rst), .sck(sck), .cs_n(cs_n), .copi(copi), .cipo(cipo), `EVENT_PORTS);

  reg [63:0] clock_half = 62500000;
  always #(clock_half) clk = ~clk;

  reg [63:0] sck_eighth = 1;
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
