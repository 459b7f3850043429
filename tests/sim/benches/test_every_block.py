"""Every Amaranth component in `hdl/` is in the design of a cocotb bench."""

import importlib
import pkgutil
from itertools import chain

import pytest
from amaranth.back import rtlil
from amaranth.hdl import Elaboratable, Fragment

from auricle import hdl
from auricle.flow import verilog
from auricle.flow.live_design import live_design
from auricle.sim.benches.catalogue import BLOCKS, INNER_BLOCKS, module_of

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")

PREFIX = f"{hdl.__name__}."


def name_of(kind):
    return f"{kind.__module__}.{kind.__name__}".removeprefix(PREFIX)


def components():
    """Those of `auricle.hdl` itself only rename the domains of a core."""
    for found in pkgutil.walk_packages(hdl.__path__, PREFIX):
        for each in vars(importlib.import_module(found.name)).values():
            is_own = isinstance(each, type) and each.__module__ == found.name
            if is_own and issubclass(each, Elaboratable):
                yield name_of(each)


def within(fragment):
    """The outermost first."""
    kinds = (type(each) for each in fragment.origins or ())
    yield from (name_of(kind) for kind in kinds if kind.__module__.startswith(PREFIX))
    for inner, *_ in fragment.subfragments:
        yield from within(inner)


class ElaboratedError(Exception):
    """Ends an export before Yosys, which is slow. It carries the names of the components."""


def elaborated(bench):
    def stop(top, **_):
        raise ElaboratedError(*within(Fragment.get(top, None)))

    block, _, bus = bench.partition(" on ")
    live_design.cache_clear()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rtlil, "convert", stop)
        patch.setattr(verilog, "_top", verilog._elaborated)
        with pytest.raises(ElaboratedError) as stopped:
            importlib.import_module(module_of(block)).design(**{"bus": bus} if bus else {})
    return stopped.value.args


def test_every_component_has_a_bench():
    benched = set()
    for bench in {*chain(*BLOCKS.values()), *INNER_BLOCKS}:
        own, *inner = elaborated(bench)
        named = set(INNER_BLOCKS.get(bench, ()))
        assert named - set(inner) == set(), f"the design of {bench} lacks these"
        benched |= {own, *named}
    assert set(components()) - benched == set()
