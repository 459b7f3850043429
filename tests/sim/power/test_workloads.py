"""On the compiled RTL, since the netlists of the monitor and the hub take minutes to make."""

import numpy as np
import pytest

from auricle.cli.power_inputs import signals_for, workload_on
from auricle.flow.verilog import core_design
from auricle.recordings.recording import Channel
from auricle.sim.compiled.engine import CompiledCore
from auricle.sim.power.workloads import Stretch
from auricle.sim.tally import Tally
from auricle.spec.cores import HUB, MONITOR, PTT_PROCESSOR


class Rig:
    def __init__(self, design):
        self.design, self.tally, self.marks = design, Tally(), 0

    def connect(self, link, front_end):
        return CompiledCore(self.design, link, front_end)

    def mark(self):
        self.marks += 1


@pytest.mark.parametrize(
    ("core", "build", "stretch"),
    [
        (PTT_PROCESSOR, "extended", None),
        (MONITOR, "published", Stretch(0.4, 2)),
        (HUB, "published", Stretch(3, 6)),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_at_its_real_timing_a_core_matches_the_golden_model(core, build, stretch):
    rig = Rig(core_design(core, build))
    workload_on(core.name, build, signals_for(core.name, []).signals, stretch)(rig)
    assert (rig.marks, rig.tally.messages) == (2, [])
    assert rig.tally.compared > 20


def test_a_short_recording_is_repeated():
    rig = Rig(core_design(PTT_PROCESSOR, "published"))
    beat = Channel("ecg", 250, np.exp(-(np.linspace(-40, 40, 200) ** 2)))
    workload_on(PTT_PROCESSOR.name, "published", {"ecg": beat})(rig)
    assert (rig.marks, rig.tally.messages) == (2, [])
