"""The live design starts from the file that iceprog is given, in PicoSoC's model of a flash."""

import re
import subprocess
from pathlib import Path

import pytest
import pythondata_cpu_picorv32

from auricle.boards.flash_file import flash_file
from auricle.firmware import Table, ports
from auricle.firmware.compiler import compile_program
from auricle.flow.live_design import live_design
from auricle.host.live.frames import FrameFinder
from auricle.spec import hub, live

FLASH = Path(pythondata_cpu_picorv32.data_location, "picosoc/spiflash.v")
WORDS = Table(7 * n for n in range(200))
BENCH = f"""
`timescale 1ns / 1ps
module bench;
  reg clk = 0, rst = 1;
  always #167 clk = !clk;
  wire cs_n, flash_sck, copi, cipo, sck, tx, no_sensor, booting;
  live_hub board(.clk(clk), .rst(rst), .rx(1'b1), .tx(tx), .hub_sck(sck), .sck(sck),
    .i2c__scl(1'b1), .i2c__sda(1'b1), .adc__cipo(1'b1), .no_sensor(no_sensor),
    .flash__cs_n(cs_n), .flash__sck(flash_sck), .flash__copi(copi), .flash__cipo(cipo),
    .booting(booting));
  pullup (cipo);
  spiflash flash(.csb(cs_n | !booting), .clk(flash_sck), .io0(copi), .io1(cipo), .io2(), .io3());
  reg [7:0] byte_;
  always @(negedge tx) begin
    repeat ({live.CLOCK_HZ // live.BAUD // 2}) @(posedge clk);
    repeat (8) begin
      repeat ({live.CLOCK_HZ // live.BAUD}) @(posedge clk);
      byte_ = {{tx, byte_[7:1]}};
    end
    $display("byte %h", byte_);
    repeat ({live.CLOCK_HZ // live.BAUD}) @(posedge clk);
  end
  initial begin
    #1000 rst = 0;
    repeat ({8 * hub.TICK_CLOCKS}) @(posedge clk);
    $finish;
  end
endmodule
"""


def main():
    """Its rate shows that every word of the table arrived."""
    total = 0
    for at in range(len(WORDS)):
        total += WORDS[at] - at
    ports.RATE.write(total)
    while True:
        total = 0


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    folder = tmp_path_factory.mktemp("boot")
    (folder / "bench.v").write_text(BENCH + live_design(from_flash=True).verilog)
    subprocess.run(
        ["iverilog", "-o", "boot", "-s", "bench", "bench.v", FLASH], cwd=folder, check=True
    )

    def from_flash(image):
        held = flash_file(b"\x7e\xaa\x99\x7e" * 26_000, image) + b"\xff" * 64
        (folder / "flash.hex").write_text(held.hex("\n"))
        command = ["vvp", "-n", "boot", "+firmware=flash.hex"]
        said = subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout
        found = FrameFinder().feed(bytes.fromhex("".join(re.findall(r"byte (\w\w)", said))))
        return {frame.kind: frame.words for frame in found}

    return from_flash


IMAGE = compile_program(main).image()


@pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
@pytest.mark.parametrize(
    "image",
    [IMAGE, IMAGE[:99] + bytes([IMAGE[99] ^ 4]) + IMAGE[100:], b""],
    ids=["whole", "spoilt", "erased"],
)
def test_only_a_whole_program_runs(simulator, frames, image):
    found, is_whole = frames(image), image == IMAGE
    assert ("bad_program" in live.STATUS.decode(found[live.Kind.STATUS][0])) != is_whole
    expected = (6 * sum(range(len(WORDS))) % (1 << 16),) if is_whole else None
    assert found.get(live.Kind.RATE) == expected
