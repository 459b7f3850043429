import numpy as np
import pytest

from auricle.analysis.signals import roles
from auricle.recordings.recording import Channel, Recording
from auricle.recordings.samples import Stored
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
    [([("ppg1", 100), ("ppg2", 100)], "could be the PPG"), ([("pleth", 9)], "9 Hz is too slow")],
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
        ("ecg", {"rate_hz": 0.5}, "0.5 Hz is too slow for an ECG, which needs 50 Hz or more$"),
    ],
)
def test_nothing_is_guessed(names, choices, message):
    with pytest.raises(InputError, match=message):
        assign(names, **choices)


TIME_S = np.arange(2500) / 250
WAVE = np.sin(7 * TIME_S) + np.random.default_rng(0).normal(0, 0.01, len(TIME_S))
NO_WAVEFORMS = {
    "counter": np.arange(2500.0),
    "counter that wraps": np.arange(2500.0) % 16,
    "counter of bytes": np.arange(2500.0) * 4 % 256,
    "place in a packet": np.arange(2500.0) % 5,
    "uneven clock": np.random.default_rng(0).integers(3, 6, 2500).cumsum().astype(float),
    "flag": (WAVE > 0.9).astype(float),
    "rate": 70 + np.floor(TIME_S) % 3,
}


def given(columns, rate_hz=250, **choices):
    columns = dict.fromkeys(columns.split(","), WAVE) if isinstance(columns, str) else columns
    channels = tuple(Channel(name, rate_hz, each) for name, each in columns.items())
    return {role: each.name for role, each in roles(Recording("r", channels), choices).items()}


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("ecg", "ECGBIT|ecgRaw|rawECG|ECGmV|EXG Channel 0|CH1 (ECG)|Lead_2|ECG (gain 6)|EKG100C"),
        ("red", "RED_ADC|redValue|Red Count|MAX30102_RED|REDRAW|LED1 (red)|red_660nm"),
        ("ir", "IR_ADC|irValue|IR Count|rawIR|IRLED|Infrared light"),
        ("ppg", "PPG1|ppgRaw|green|GREEN_ADC|ledGreen|PPG_G|finger_ppg_ir|Pulse|Plethysmogram"),
        ("bcg", "bcgZ|BCGRAW"),
        ("ecg", "ECG_fs500|ecg_gain6|ECG_filter_off"),
        ("ppg", "SpO2 Pleth|Pleth_SpO2"),
    ],
)
def test_names_that_give_a_role(role, names):
    for name in names.split("|"):
        assert given({"x": WAVE, name: WAVE}) == {role: name}


@pytest.mark.parametrize(
    "name",
    [
        *("PPG_HR", "ECG_lead_off", "ecg_quality", "ECG peaks", "ECG_R_Peaks", "ecgLeadOff"),
        *("ECGHR", "PPG_Rate", "PPG [bpm]", "ecg_event", "ECG_Status1", "time_ecg", "PPGtoHR"),
        *("IR_temp", "red_current", "filtered", "pair", "Pulse rate"),
        *("ECG (lead off)", "ecg_unix", "ecg_RMSSD", "PPG_SpO2", "PPG_PI"),
    ],
)
def test_names_that_give_none(name):
    with pytest.raises(InputError, match="no channel has a usual name"):
        given(name)
    assert given(f"{name},ecg,ppg") == {"ecg": "ecg", "ppg": "ppg"}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("ppg_red_raw,ppg_ir_raw,ppg_green_raw", {"red": "ppg_red_raw", "ir": "ppg_ir_raw"}),
        ("red,green,blue", {"red": "red"}),
        ("ecgRaw,ecg", {"ecg": "ecg"}),
        ("ECG,Pulse", {"ecg": "ECG"}),
        ("EXG1,EXG2,ppg", {"ppg": "ppg"}),
    ],
)
def test_a_usual_name_comes_before_a_likely_one(names, expected):
    assert given(names) == expected


@pytest.mark.parametrize("samples", NO_WAVEFORMS.values(), ids=NO_WAVEFORMS)
def test_what_is_no_waveform_gets_a_role_only_by_its_flag_or_its_bare_name(samples, caplog):
    caplog.set_level("INFO", "auricle")
    assert given({"i": samples, "ir": WAVE}) == {"ir": "ir"}
    assert "so it is not the ECG unless --ecg says so" in caplog.text
    assert given({"ecg1": samples, "ecg2": WAVE}) == {"ecg": "ecg2"}
    assert given({"ecg1": samples, "ecg2": WAVE}, ecg=0) == {"ecg": "ecg1"}
    with pytest.raises(
        InputError, match=r"'ecg_ok' .*, and no other has a usual name, so give --ecg"
    ):
        given({"ecg_ok": samples})
    # Under the signal's own name it is a dead sensor, whose result is that there are no beats.
    assert given({"ecg": samples}) == {"ecg": "ecg"}
    assert "if another is the ECG, give --ecg" in caplog.text


def test_a_flat_channel_has_a_role_only_if_no_signal_is_alive():
    assert given({"ecg": 0 * WAVE, "ppg": WAVE}) == {"ppg": "ppg"}
    assert given({"v1": 0 * WAVE, "v2": 0 * WAVE, "ppu": WAVE}) == {"ppg": "ppu"}
    assert given({"ecg": 0 * WAVE}) == {"ecg": "ecg"}
    assert given({"II": 0 * WAVE, "V1": WAVE}) == {"ecg": "V1"}


def test_a_named_channel_is_not_refused_because_of_another(caplog):
    caplog.set_level("INFO", "auricle")
    assert given("ecg1,ecg2,a", ppg="a") == {"ppg": "a"}
    assert "Going on without --ecg: several channels" in caplog.text


@pytest.mark.parametrize(
    "samples",
    [
        WAVE.clip(-0.2, 0.2),
        np.rint(3 * WAVE),
        np.repeat(WAVE[::10], 10),
        np.where(TIME_S > 8, WAVE, 0),
        np.rint(np.interp(TIME_S % 0.8, [0, 0.72, 0.8], [0, 180, 0])),
        np.concatenate([np.zeros(9000), WAVE, np.zeros(90_000), np.ones(90_000)]),
    ],
    ids=["clipped", "coarse", "held", "late", "slow rise", "live between the parts judged"],
)
def test_a_poor_waveform_keeps_its_role(samples):
    assert given({"ppg": samples}) == {"ppg": "ppg"}


def test_a_pulse_that_keeps_near_one_heart_rate_is_no_ppg():
    rate_bpm = np.rint(80 + 3 * WAVE)
    with pytest.raises(InputError, match=r"'PULSE' may be a rate in beats a minute, .* --ppg"):
        given({"HR": rate_bpm, "PULSE": rate_bpm})
    assert given({"PULSE": np.rint(128 + 35 * WAVE)}) == {"ppg": "PULSE"}
    assert given({"pleth": rate_bpm}) == {"ppg": "pleth"}


def test_a_long_channel_is_judged_from_a_part_of_it():
    read = []
    samples = Stored(10**9, lambda a, b: read.append(b - a) or np.sin(np.arange(a, b) / 30))
    assert given({"ecg": samples}) == {"ecg": "ecg"}
    assert 0 < sum(read) < 100_000


def test_a_ppg_may_be_slower_than_an_ecg(caplog):
    caplog.set_level("INFO", "auricle")
    assert given("ecg,red,ir", 20) == {"red": "red", "ir": "ir"}
    assert "20 Hz is too slow for an ECG" in caplog.text
    with pytest.raises(
        InputError, match=r"25 Hz is too slow for a BCG, which needs 50 Hz or more$"
    ):
        given("x,ppg", 25, bcg="x")


def test_what_is_no_signal_is_not_called_too_slow(caplog):
    caplog.set_level("INFO", "auricle")
    assert given({"i": NO_WAVEFORMS["counter"], "ir": WAVE}, 25) == {"ir": "ir"}
    assert "too slow" not in caplog.text
    with pytest.raises(InputError, match="no channel has a usual name"):
        given("HR,PULSE", 1)
