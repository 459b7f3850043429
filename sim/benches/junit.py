"""The benches' results as JUnit XML, which CI services read.

cocotb writes such a file for each bench, but none if the simulator dies.
"""

import xml.etree.ElementTree as ET
from collections.abc import Sequence, Set
from pathlib import Path

from auricle.sim.benches.result import BenchResult, Case
from auricle.spec.errors import printable

FILE = "junit.xml"


def as_xml(results: Sequence[BenchResult]) -> str:
    """A suite for each block."""
    root = ET.Element("testsuites", _totals([case for each in results for case in each.cases]))
    for result in results:
        suite = ET.SubElement(root, "testsuite", _totals(result.cases), name=result.block)
        for case in result.cases:
            name, time = case.test or "runs_to_its_end", f"{case.seconds:.3f}"
            test = ET.SubElement(suite, "testcase", classname=result.block, name=name, time=time)
            if lines := list(map(printable, case.failures)):
                failure = ET.SubElement(test, "failure", message=lines[0])
                failure.text = "\n".join([*lines, result.how_to_repeat(case)])
    ET.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ET.tostring(root, "unicode")}\n'


def is_of(path: Path, blocks: Set[str]) -> bool:
    """Whether that file reports on some of those blocks, and on nothing else."""
    try:
        names = {suite.get("name") for suite in ET.parse(path).iter("testsuite")}
    except (OSError, ET.ParseError):
        return False
    return bool(names) and names <= blocks


def _totals(cases: Sequence[Case]) -> dict[str, str]:
    return {
        "tests": str(len(cases)),
        "failures": str(sum(bool(case.failures) for case in cases)),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
