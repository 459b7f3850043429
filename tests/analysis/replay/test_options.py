from dataclasses import replace

import pytest

from auricle.analysis.run import replay
from auricle.analysis.synthetic_recording import record_subject
from auricle.spec import AuricleError

RECORDING = record_subject(duration_s=32, ppg=True, axes=True)[0]


@pytest.mark.parametrize(
    ("core", "windows", "monitor", "has_rates", "has_pat"),
    [
        (None, 3, False, True, True),
        ("hub", 3, False, True, True),
        ("monitor", 2, True, False, True),
        ("ptt_processor", 1, False, False, False),
    ],
)
def test_the_chosen_core_runs_alone(core, windows, monitor, has_rates, has_pat):
    found = replay(RECORDING, core=core, engine="golden").as_dict()
    assert (found["core"], len(found["windows"]), found["monitor"]) == (
        core or "hub",
        windows,
        monitor,
    )
    assert ("rates" in found, bool(found["summary"]["pat_ms"])) == (has_rates, has_pat)
    assert found["summary"]["rj_ms"] == pytest.approx(166, abs=4)


@pytest.mark.parametrize(
    ("options", "count", "core"),
    [
        ({}, 1, "hub"),
        ({"build": "published"}, 4, "ptt_processor"),
        ({"detector": "asic"}, 2, "ptt_processor"),
        ({"detector": "asic"}, 4, "monitor"),
    ],
)
def test_an_option_that_the_hub_lacks_chooses_another_core(options, count, core):
    channels = [replace(each, samples=each.samples[:4000]) for each in RECORDING.channels[:count]]
    assert replay(replace(RECORDING, channels=channels), engine="golden", **options).core == core


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"core": "ppg_core"}, "choose from hub, monitor, ptt_processor"),
        ({"core": "monitor", "build": "published"}, "leave out --build"),
        ({"core": "ptt_processor", "bcg": "ecg"}, "--core ptt_processor needs an ECG"),
    ],
)
def test_what_a_core_cannot_do_is_refused(options, cause):
    with pytest.raises(AuricleError, match=cause):
        replay(RECORDING, engine="golden", **options)
