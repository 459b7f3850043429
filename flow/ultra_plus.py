"""Synthesis that packs a large core into the iCE40UP5K, with its DSP blocks and SPRAM.

Plain ``synth_ice40`` aims at speed. It gives every sum and comparison a carry chain, which takes a
logic cell for each bit and often one more at each end. Here the small ones become logic, which ABC
can merge with what lies around them, and ABC gives up a little speed for area.
"""

from auricle.hdl.common import scratch_ram

_WIDEST_COMPARISON = 10
_WIDEST_COUNTER, _WIDEST_SUM = 8, 5
_SLACK_PERCENT = 12
_ROUNDS = 5

_COMPARISONS = f"""
(* techmap_celltype = "$lt $le $gt $ge" *)
module comparison(A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "", _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTMSK_B_ = 0;
  localparam N = A_WIDTH > B_WIDTH ? A_WIDTH : B_WIDTH;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  localparam CONSTANT = &_TECHMAP_CONSTMSK_A_[A_WIDTH-1:0] || &_TECHMAP_CONSTMSK_B_[B_WIDTH-1:0];
  wire _TECHMAP_FAIL_ = N > {_WIDEST_COMPARISON} && !CONSTANT;
  wire [N:0] a = {{!(A_SIGNED && A[A_WIDTH-1]), {{N-A_WIDTH{{A_SIGNED && A[A_WIDTH-1]}}}}, A}};
  wire [N:0] b = {{!(B_SIGNED && B[B_WIDTH-1]), {{N-B_WIDTH{{B_SIGNED && B[B_WIDTH-1]}}}}, B}};
  wire [N:0] greater = _TECHMAP_CELLTYPE_ == "$gt" || _TECHMAP_CELLTYPE_ == "$ge" ? a : b;
  wire [N+1:0] holds;
  assign holds[0] = _TECHMAP_CELLTYPE_ == "$le" || _TECHMAP_CELLTYPE_ == "$ge";
  genvar i;
  for (i = 0; i <= N; i = i + 1) assign holds[i+1] = a[i] == b[i] ? holds[i] : greater[i];
  assign Y = holds[N+1];
endmodule
"""
_SUMS = f"""
(* techmap_celltype = "$alu" *)
module sum(A, B, CI, BI, X, Y, CO);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  input CI, BI;
  output [Y_WIDTH-1:0] X, Y, CO;
  wire _TECHMAP_FAIL_ = Y_WIDTH > (A_WIDTH < 3 || B_WIDTH < 3 ? {_WIDEST_COUNTER} : {_WIDEST_SUM});
  wire [Y_WIDTH-1:0] a = {{{{Y_WIDTH{{A_SIGNED && A[A_WIDTH-1]}}}}, A}};
  wire [Y_WIDTH-1:0] b = {{{{Y_WIDTH{{B_SIGNED && B[B_WIDTH-1]}}}}, B}} ^ {{Y_WIDTH{{BI}}}};
  wire [Y_WIDTH-1:0] carries = {{CO, CI}};
  assign X = a ^ b, Y = X ^ carries, CO = a & b | X & carries;
endmodule
"""
# Each round starts from the last one's LUTs. 250 ps for a wire is what `synth_ice40` assumes.
_ROUND = f"&st\n&dch -f -r\n&if -W 250 -R {_SLACK_PERCENT} -F 3 -A 4 -C 16\n&mfs\n"

FILES = {
    "comparisons.v": _COMPARISONS,
    "sums.v": _SUMS,
    "luts.abc": "&scorr\n&sweep\n&dc2\n" + _ROUND * _ROUNDS,
}
"""Those that :func:`script` reads."""


def script(top: str) -> str:
    """Yosys's commands, once it has read the design."""
    synth = f"synth_ice40 -dsp -top {top} -run"
    return (
        # Left to itself, Yosys would spend block RAMs on the first, and logic on the second.
        f'setattr -set ram_style "huge" m:{scratch_ram.NAME}; '
        'setattr -set ram_style "block" m:ladder; '
        f"{synth} :coarse; opt -nodffe -nosdff; wreduce; opt_clean; techmap -map comparisons.v; "
        f"{synth} coarse:map_gates; techmap -map sums.v; "
        f"scratchpad -set abc9.script luts.abc; {synth} map_gates:"
    )
