import re
from itertools import chain

import pytest

from auricle.sim.benches.catalogue import BLOCKS, block_design
from measure.mutate import BENCHED, instances_around, possible_faults


@pytest.mark.parametrize("block", sorted(BENCHED.keys() & chain(*BLOCKS.values())))
def test_each_instance_that_is_left_to_another_bench_exists(block):
    instances = re.findall(r"^  \S+ +\\?(\w+)(?:\$\d+)? +\($", block_design(block).verilog, re.M)
    assert set(BENCHED[block].split()) - set(instances) == set()


def test_faults_lie_in_the_blocks_own_logic():
    around = {name for each in possible_faults("envelope", 1) for name in instances_around(each)}
    assert "block" in around
    assert "slow" not in around


def test_another_seed_draws_other_faults_in_a_block_with_a_dead_time():
    first, again, other = (possible_faults("sequencer", seed)[:50] for seed in (1, 1, 2))
    assert first == again
    assert len(set(first) & set(other)) < 10
