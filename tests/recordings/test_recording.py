import numpy as np
import pytest

from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError


def optical(*channels, **choices):
    recording = Recording("r", tuple(Channel(name, hz, np.zeros(1)) for name, hz in channels))
    wanted = dict.fromkeys(("ecg", "red", "ir", "ppg")) | choices
    found = recording.assign(wanted, optional=("red", "ir", "ppg"))
    return {role: channel.name for role, channel in found.items()}


def test_usual_names_of_optical_channels():
    names = ("PPG Red", "infrared (counts)", "PLETH", "filtered")
    assert optical(*((name, 100) for name in names)) == dict(
        zip(("red", "ir", "ppg"), names, strict=False)
    )


@pytest.mark.parametrize(
    ("channels", "message"),
    [([("ppg1", 100), ("ppg2", 100)], "could be the PPG"), ([("pleth", 25)], "25 Hz is outside")],
)
def test_an_unusable_ppg_stops_only_a_run_that_has_nothing_else(channels, message):
    assert optical(("II", 250), *channels) == {"ecg": "II"}
    with pytest.raises(InputError, match=message):
        optical(*channels)


def assign(names, ecg=None, bcg=None, rate_hz=250):
    channels = tuple(Channel(name, rate_hz, np.zeros(1)) for name in names.split(","))
    found = Recording("r.csv", channels).assign({"ecg": ecg, "bcg": bcg})
    return {role: channel.name for role, channel in found.items()}


@pytest.mark.parametrize(
    ("names", "choices", "expected"),
    [
        ("BCG_z,ECG (mV)", {}, {"ecg": "ECG (mV)", "bcg": "BCG_z"}),
        ("V5,MLII", {}, {"ecg": "MLII"}),
        ("RESP,V1", {}, {"ecg": "V1"}),
        ("bcg", {}, {"bcg": "bcg"}),
        ("a,b", {"ecg": "1", "bcg": 0}, {"ecg": "b", "bcg": "a"}),
        ("Chest [mV],bcg", {"ecg": "chest"}, {"ecg": "Chest [mV]", "bcg": "bcg"}),
        ("ecg,bcg", {"ecg": "bcg"}, {"ecg": "bcg"}),
    ],
)
def test_roles(names, choices, expected):
    assert assign(names, **choices) == expected


@pytest.mark.parametrize(
    ("names", "choices", "message"),
    [
        ("a,b", {}, "give --ecg or --bcg; .* 0 'a', 1 'b'"),
        ("ecg1,ecg2", {}, "could be the ECG, so give --ecg"),
        ("ecg", {"bcg": "z"}, "--bcg 'z' is no channel"),
        ("ecg", {"ecg": "1"}, "is no channel"),
        ("ecg", {"ecg": -1}, "is no channel"),
        ("a,a", {"ecg": "a"}, "fits several"),
        ("a,b", {"ecg": "a", "bcg": "0"}, "the same channel"),
        ("ecg", {"rate_hz": 0.5}, "0.5 Hz is outside .* --fs"),
    ],
)
def test_nothing_is_guessed(names, choices, message):
    with pytest.raises(InputError, match=message):
        assign(names, **choices)
