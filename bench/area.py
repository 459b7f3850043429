"""Print each core's size on iCE40."""

from auricle.flow.synth import ice40_area
from auricle.flow.verilog import ptt_design
from auricle.spec.cores import PTT_PROCESSOR

if __name__ == "__main__":
    for build, params in PTT_PROCESSOR.builds.items():
        print(f"{PTT_PROCESSOR.name}, {build}: {ice40_area(ptt_design(params))}")
