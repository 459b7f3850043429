"""On the compiled RTL, since the netlists of the monitor and the hub take minutes to make."""

import numpy as np
import pytest

from auricle.analysis.energy import signals_for
from auricle.analysis.workloads import Stretch, run_workload
from auricle.flow.verilog import core_design
from auricle.recordings.recording import Channel
from auricle.sim.compiled.engine import CompiledCore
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
    run_workload(rig, core.name, build, signals_for(core.name, []).signals, stretch)
    assert (rig.marks, rig.tally.messages) == (2, [])
    assert rig.tally.compared > 20


def test_a_short_recording_is_repeated():
    rig = Rig(core_design(PTT_PROCESSOR, "published"))
    beat = Channel("ecg", 250, np.exp(-(np.linspace(-40, 40, 200) ** 2)))
    run_workload(rig, PTT_PROCESSOR.name, "published", {"ecg": beat})
    assert (rig.marks, rig.tally.messages) == (2, [])
