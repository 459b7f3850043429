"""Runs inside the simulator: a board's top, with its UART on a pseudo-terminal."""

import os
import select
import shlex
import subprocess
import tty
from pathlib import Path

import cocotb
from cocotb.triggers import First, RisingEdge, Timer

WRAPPER = """
module board;
  reg clk = 0, rx = 1, go = 0, done = 0;
  reg [8*64-1:0] send = 0, got = 0;
  reg [7:0] count = 0, heard = 0;
  wire tx, passed, failed;
  top top(.clk(clk), .rst(1'b0), .rx(rx), .tx(tx), .passed(passed), .failed(failed), INPUTS);
  always #41667 clk = ~clk;
  integer i, j, k;
  always begin  // 1% fast, with two stop bits.
    wait (go != done);
    heard = 0;
    for (i = 0; i < count; i = i + 1)
      for (j = 0; j < 11; j = j + 1) begin
        rx = j == 0 ? 0 : j > 8 ? 1 : send[8*i+j-1];
        #990000;
      end
    wait (heard == count);
    done = go;
  end
  always @(negedge tx) begin
    #500000;
    for (k = 0; k < 8; k = k + 1) #1000000 got[8*heard+k] = tx;
    #1000000 heard = heard + 1;
  end
endmodule
"""


@cocotb.test
async def serve(dut):
    """Leaves the LEDs in `leds`, then runs each command of `commands` with the port added."""
    await First(RisingEdge(dut.passed), RisingEdge(dut.failed), Timer(200, "ms"))
    await Timer(1, "ms")
    Path("leds").write_text(f"passed {dut.passed.value}, failed {dut.failed.value}")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    for index, line in enumerate(Path("commands").read_text().splitlines()):
        script = "import sys; from auricle.cli.main import main; print(main(), file=sys.stderr)"
        command = [os.environ["HOST_PYTHON"], "-c", script, *shlex.split(line)]
        with Path(f"{index}.out").open("w") as out, Path(f"{index}.err").open("w") as err:
            host = subprocess.Popen(
                [*command, "--port", os.ttyname(theirs)], stdout=out, stderr=err
            )
        while host.poll() is None:
            if select.select([ours], [], [], 0.05)[0]:
                sent = os.read(ours, 64)
                dut.send.value, dut.count.value = int.from_bytes(sent, "little"), len(sent)
                dut.go.value = ~dut.done.value
                await First(dut.done.value_change, Timer(1, "ms"))
                os.write(ours, int(dut.got.value).to_bytes(64, "little")[: int(dut.heard.value)])
