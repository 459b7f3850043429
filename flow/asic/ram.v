// A RAM of flip-flops. To use a macro, define the name below and supply a module with this name,
// these parameters and these ports. `r_data` follows a read by one edge, and holds until the next
// read. A read at the edge of a write finds the old word. ONE_PORT says that both ports have the
// same clock and address, and are never used at once, so that a macro with one port will do.
`ifndef CORE_OWN_RAM
module core_ram #(
  parameter integer WIDTH = 16,
  parameter integer DEPTH = 16,
  parameter integer ADDRESS_BITS = 4,
  parameter integer ONE_PORT = 0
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

// A tree with eight branches at each level. The clock, the addresses and the data reach only the
// branch that is in use, so an access takes little more energy in a large RAM.
module core_ram_words #(
  parameter integer WIDTH = 16,
  parameter integer DEPTH = 8,
  parameter integer ADDRESS_BITS = 3
) (
  input  wire                    clk,
  input  wire                    w_en,
  input  wire [ADDRESS_BITS-1:0] w_addr,
  input  wire [WIDTH-1:0]        w_data,
  input  wire                    r_en,
  input  wire [ADDRESS_BITS-1:0] r_addr,
  output wire [WIDTH-1:0]        r_data
);
  localparam integer PART_BITS = (ADDRESS_BITS - 1) / 3 * 3;
  localparam integer PART_DEPTH = 32'd1 << PART_BITS;
  localparam integer PARTS = (DEPTH + PART_DEPTH - 1) / PART_DEPTH;

  wire write_clk;
  core_clock_gate gate (.clk(clk), .enable(w_en), .test_enable(1'b0), .gated_clk(write_clk));
  wire [WIDTH-1:0] written = w_en ? w_data : {WIDTH{1'b0}};
  wire [ADDRESS_BITS-1:0] w_place = w_en ? w_addr : {ADDRESS_BITS{1'b0}};
  wire [ADDRESS_BITS-1:0] r_place = r_en ? r_addr : {ADDRESS_BITS{1'b0}};
  wire [7:0] writing = {7'b0, w_en} << (w_place >> PART_BITS);
  wire [7:0] reading = {7'b0, r_en} << (r_place >> PART_BITS);

  // The words are an array of instances. Icarus takes minutes over thousands of generate blocks.
  wire [PARTS*WIDTH-1:0] found;
  genvar n;
  generate
    if (PART_BITS == 0) begin : leaf
      core_ram_word #(.WIDTH(WIDTH)) words [PARTS-1:0] (
        .clk(write_clk), .w_en(writing[PARTS-1:0]), .w_data(written), .word(found)
      );
    end else for (n = 0; n < PARTS; n = n + 1) begin : part
      localparam integer LEFT = DEPTH - n * PART_DEPTH;
      core_ram_words #(
        .WIDTH(WIDTH), .DEPTH(LEFT < PART_DEPTH ? LEFT : PART_DEPTH), .ADDRESS_BITS(PART_BITS)
      ) words (
        .clk(write_clk), .w_en(writing[n]), .w_addr(w_place[PART_BITS-1:0]), .w_data(written),
        .r_en(reading[n]), .r_addr(r_place[PART_BITS-1:0]), .r_data(found[n*WIDTH +: WIDTH])
      );
    end
  endgenerate

  // A branch that is not being read gives 0 by itself, but a word does not.
  function [WIDTH-1:0] merged(input [PARTS*WIDTH-1:0] parts, input [7:0] chosen);
    integer k;
    begin
      merged = {WIDTH{1'b0}};
      for (k = 0; k < PARTS; k = k + 1)
        merged = merged | parts[k*WIDTH +: WIDTH] & {WIDTH{chosen[k]}};
    end
  endfunction
  assign r_data = merged(found, PART_BITS == 0 ? reading : 8'hff);
endmodule

module core_ram_word #(parameter integer WIDTH = 16) (
  input  wire             clk,
  input  wire             w_en,
  input  wire [WIDTH-1:0] w_data,
  output reg  [WIDTH-1:0] word
);
  wire word_clk;
  core_clock_gate gate (.clk(clk), .enable(w_en), .test_enable(1'b0), .gated_clk(word_clk));
  always @(posedge word_clk) word <= w_data;
endmodule
`endif
