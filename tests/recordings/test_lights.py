import numpy as np
import pytest

from auricle.recordings.lights import find_lights
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError


def lights(names, rate_hz=50, **choices):
    wave = np.sin(np.arange(500) / 7)
    channels = (Channel(name, rate_hz, wave * ("dead" not in name)) for name in names.split())
    wanted = dict.fromkeys(("ppg", "red", "ir")) | choices
    found = find_lights(Recording("r", tuple(channels)), wanted)
    return " ".join(f"{role}={channel.name}" for role, channel in found.items())


@pytest.mark.parametrize(
    ("names", "choices", "expected"),
    [
        ("green red ir", {}, "red=red ir=ir"),
        ("ecg ir", {}, "ppg=ir"),
        ("pleth green", {}, "ppg=pleth"),
        ("ppg_dead ppg2 ppg3", {}, "ppg=ppg2 second_ppg=ppg3"),
        ("pulse acc_x", {}, "ppg=pulse"),
        ("ecg pulse acc_x", {}, ""),
        ("red ir a b", {"ppg": "b,2"}, "ppg=b second_ppg=a"),
        ("red ir a b", {"ppg": (3, "red")}, "ppg=b second_ppg=red"),
        ("red ir a b", {"ppg": 2}, "ppg=a"),
        ("a b a,b", {"ppg": "a,b"}, "ppg=a,b"),
        ("a ir", {"red": "a"}, "red=a ir=ir"),
        ("a pleth", {"red": "a"}, "ppg=a"),
        ("ppg1 ppg2 ppg3", {"ecg": 0}, "ppg=ppg2 second_ppg=ppg3"),
    ],
)
def test_the_lights(names, choices, expected):
    assert lights(names, **choices) == expected


@pytest.mark.parametrize("stem", ["ppg", "green"])
def test_equal_names_give_the_first_two(stem, caplog):
    caplog.set_level("INFO", "auricle")
    assert lights(f"{stem}1 {stem}2 {stem}3") == f"ppg={stem}1 second_ppg={stem}2"
    assert "--ppg A,B chooses others" in caplog.text


def test_a_slow_ppg_is_refused_only_if_chosen():
    assert lights("ppg", rate_hz=9) == ""
    with pytest.raises(InputError, match="too slow"):
        lights("ppg", rate_hz=9, ppg="ppg")


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"ppg": "a,b,c"}, "takes one or two"),
        ({"ppg": "a,0"}, "one channel twice"),
        ({"ppg": "a,"}, "is no channel"),
        ({"red": "a", "ir": 0}, "name the same channel"),
        ({"ppg": "a", "acc": "a,b,c"}, "--ppg and --acc name the same"),
    ],
)
def test_bad_choices(choices, message):
    with pytest.raises(InputError, match=message):
        lights("a b c", **choices)
