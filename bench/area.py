"""Print each core's size on iCE40."""

from auricle.flow.synth import ice40_area
from auricle.flow.verilog import convert, core_design
from auricle.hdl.monitor.vitals import Vitals
from auricle.hdl.ppg_core.decimator import Decimator
from auricle.spec.cores import CORES, ECG_CONFIG

if __name__ == "__main__":
    for core in (*CORES.values(), ECG_CONFIG):
        for build in core.builds:
            print(f"{core.name}, {build}: {ice40_area(core_design(core, build))}")
    print(f"monitor's processor: {ice40_area(convert('vitals', Vitals(), ['sync']))}")
    print(f"ppg_core's filters: {ice40_area(convert('decimator', Decimator(), ['sync']))}")
