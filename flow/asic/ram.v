// A RAM of flip-flops. To use a macro, define the name below and supply a module with this name,
// these parameters and these ports. `r_data` follows a read by one edge, and holds until the next
// read. A read at the edge of a write finds the old word. ONE_PORT says that both ports have the
// same clock and address, and are never used at once, so that a macro with one port will do.
`ifndef CORE_OWN_RAM
module core_ram #(
  parameter WIDTH = 16,
  parameter DEPTH = 16,
  parameter ADDRESS_BITS = 4,
  parameter ONE_PORT = 0
) (
  input  wire                    w_clk,
  input  wire                    w_en,
  input  wire [ADDRESS_BITS-1:0] w_addr,
  input  wire [WIDTH-1:0]        w_data,
  input  wire                    r_clk,
  input  wire                    r_en,
  input  wire [ADDRESS_BITS-1:0] r_addr,
  output reg  [WIDTH-1:0]        r_data
);
  wire [WIDTH-1:0] found;
  core_ram_words #(.WIDTH(WIDTH), .DEPTH(DEPTH), .ADDRESS_BITS(ADDRESS_BITS)) words (
    .clk(w_clk), .w_en(w_en), .w_addr(w_addr), .w_data(w_data),
    .r_en(r_en), .r_addr(r_addr), .r_data(found)
  );

  wire read_clk;
  core_clock_gate read_gate (.clk(r_clk), .enable(r_en), .test_enable(1'b0), .gated_clk(read_clk));
  always @(posedge read_clk) r_data <= found;
endmodule

// Up to eight parts, each a word or another of these. The clock, the addresses and the data reach
// only the part that is in use, so an access takes little more energy in a large RAM.
module core_ram_words #(
  parameter WIDTH = 16,
  parameter DEPTH = 8,
  parameter ADDRESS_BITS = 3
) (
  input  wire                    clk,
  input  wire                    w_en,
  input  wire [ADDRESS_BITS-1:0] w_addr,
  input  wire [WIDTH-1:0]        w_data,
  input  wire                    r_en,
  input  wire [ADDRESS_BITS-1:0] r_addr,
  output wire [WIDTH-1:0]        r_data
);
  localparam PART_BITS = (ADDRESS_BITS - 1) / 3 * 3;
  localparam integer PART_DEPTH = 1 << PART_BITS;

  wire write_clk;
  core_clock_gate gate (.clk(clk), .enable(w_en), .test_enable(1'b0), .gated_clk(write_clk));
  wire [WIDTH-1:0] written = w_en ? w_data : {WIDTH{1'b0}};
  wire [ADDRESS_BITS-1:0] w_place = w_en ? w_addr : {ADDRESS_BITS{1'b0}};
  wire [ADDRESS_BITS-1:0] r_place = r_en ? r_addr : {ADDRESS_BITS{1'b0}};

  genvar n;
  generate
    for (n = 0; n < 8; n = n + 1) begin : part
      localparam LEFT = DEPTH - n * PART_DEPTH;
      wire writing = w_en && w_place >> PART_BITS == n;
      wire reading = r_en && r_place >> PART_BITS == n;
      wire [WIDTH-1:0] found;
      if (DEPTH <= n * PART_DEPTH) begin : none
        assign found = {WIDTH{1'b0}};
      end else if (PART_BITS == 0) begin : one
        wire word_clk;
        reg [WIDTH-1:0] word;
        core_clock_gate gate (
          .clk(write_clk), .enable(writing), .test_enable(1'b0), .gated_clk(word_clk)
        );
        always @(posedge word_clk) word <= written;
        assign found = reading ? word : {WIDTH{1'b0}};
      end else begin : many
        core_ram_words #(
          .WIDTH(WIDTH), .DEPTH(LEFT < PART_DEPTH ? LEFT : PART_DEPTH), .ADDRESS_BITS(PART_BITS)
        ) words (
          .clk(write_clk), .w_en(writing), .w_addr(w_place[PART_BITS-1:0]), .w_data(written),
          .r_en(reading), .r_addr(r_place[PART_BITS-1:0]), .r_data(found)
        );
      end
    end
  endgenerate
  assign r_data = ((part[0].found | part[1].found) | (part[2].found | part[3].found))
                | ((part[4].found | part[5].found) | (part[6].found | part[7].found));
endmodule
`endif
