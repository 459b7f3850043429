import numpy as np
import pytest
import scipy.io

from auricle.analysis.info import info
from auricle.analysis.signals import roles
from auricle.recordings.axes import AXES, find_axes, g_per_unit
from auricle.recordings.readers import read_recording
from auricle.recordings.recording import Channel, Recording
from auricle.spec.errors import InputError


@pytest.fixture(autouse=True)
def notices(caplog):
    caplog.set_level("INFO", "auricle")


def named(*names, rate_hz=50, sensor=""):
    return Recording("r", tuple(Channel(n, rate_hz, np.zeros(300), sensor=sensor) for n in names))


def found(recording, choice=None):
    axes = find_axes(recording, choice)
    assert tuple(axes) in (AXES, ())
    return [axis.name for axis in axes.values()]


def three(form):
    return [form.format(x=x, X=x.upper(), n=n, m=n + 1) for n, x in enumerate("xyz")]


FORMS = (
    *("acc_{x}", "acc{X}", "Accel{X} (g)", "a{x}", "a{X}", "{x}_acc", "{X}Acc", "ACC{X}", "ACC{m}"),
    *("Acceleration {X}", "Acceleration {x} (m/s^2)", "ACCEL{X}", "sigAcc[{n}]", "{x}", "{X} [mg]"),
    *("Shimmer_A1B2_Accel_LN_{X}_CAL", "accelerometer_{x}_g", "CH{m} (ACC {X})", "{X}-axis"),
    *("ACC{m} [m/s2]", "imu_a{x}", "gF{x}", "accelerometerAcceleration{X}(G)", "acc.{x}"),
)
OTHERS = (
    "gyro_{x}",
    "g{x}",
    "Mag{X}",
    "m{x}",
    "{X} [dps]",
    "sigGyro[{n}]",
    "ang_acc_{x}",
    "ppg{m}",
)


@pytest.mark.parametrize("form", FORMS)
def test_usual_names_in_any_order(form, caplog):
    others = [name for other in OTHERS for name in three(other)]
    assert found(named(*others, *three(form)[::-1], "acc_magnitude", "accuracy")) == three(form)
    assert not caplog.text


@pytest.mark.parametrize("form", OTHERS)
def test_other_sensors_are_no_axes(form):
    assert found(named(*three(form))) == []


def test_by_the_sensor():
    assert found(named("CH1", "CH2", "CH3", sensor="XYZ")) == ["CH1", "CH2", "CH3"]
    assert found(named("X", "Y", "Z", sensor="Gyroscope")) == []


@pytest.mark.parametrize(
    ("recording", "notice"),
    [
        (named(*three("wrist_acc_{x}"), *three("chest_acc_{x}")), "several sets"),
        (named("acc_x", "acc_y"), "no one whole set"),
        (named("wrist_acc_x", "wrist_acc_y", "chest_acc_z"), "no one whole set"),
        (named(*AXES, rate_hz=5), "5 Hz does not suit"),
    ],
)
def test_doubt_gives_a_notice_and_no_axes(recording, notice, caplog):
    assert found(recording) == []
    assert notice in caplog.text


def test_bare_letters_come_last_and_only_all_together(caplog):
    assert found(named("x", "y", "z", *AXES)) == list(AXES)
    assert (found(named("x", "y")), caplog.text) == ([], "")


@pytest.mark.parametrize("choice", ["c, 0,b,1", ("c", 0, "b,1"), ["2", "A", 1]])
def test_a_choice(choice):
    assert found(named("a", "b,1", "c", *AXES, rate_hz=10), choice) == ["c", "a", "b,1"]


@pytest.mark.parametrize(
    ("choice", "rate_hz", "message"),
    [
        ("a,b", 50, "takes three channels as X,Y,Z, and was given 2; choose"),
        ("a,b,d", 50, "--acc 'd' is no channel"),
        ("a,b,0", 50, "names one channel twice"),
        ("a,b,c", 9, "needs 10 to"),
    ],
)
def test_a_bad_choice(choice, rate_hz, message):
    with pytest.raises(InputError, match=message):
        find_axes(named("a", "b", "c", rate_hz=rate_hz), choice)


def test_an_axis_is_no_ecg_or_ppg():
    recording = named("ECG_unit_Accel_X", "ppg_acc_y", "red_ppg_az", "II", "PPG_A13", rate_hz=100)
    used = {role: channel.name for role, channel in roles(recording, {}).items()}
    assert used == {"ecg": "II", "ppg": "PPG_A13"}


def wrist(scale=1.0, offset=0.0, down=(0.44, 0.73, 0.52), swing=0.3, name="acc_{x}", unit=""):
    time_s = np.arange(1000) / 50
    rows = (offset + scale * (g + swing * np.sin(16 * time_s + g)) for g in down)
    each = zip(AXES, three(name), rows, strict=True)
    return {role: Channel(own, 50, row, unit) for role, own, row in each}


@pytest.mark.parametrize(
    ("unit", "g"),
    [
        *((unit, 1) for unit in ("g", "G")),
        *((unit, 1e-3) for unit in ("mg", "mG", "milli-g")),
        *((unit, 1 / 9.80665) for unit in ("m/s2", "m/s^2", "m/s²", "m/(s^2)", "m s-2", "m/s/s")),
    ],
)
def test_a_stated_unit(unit, g, caplog):
    assert g_per_unit(wrist(77, unit=unit), None) == g
    assert g_per_unit(wrist(77, name=f"acc_{{x}} [{unit}]"), None) == g
    assert (g_per_unit(wrist(unit=unit), 0.5), caplog.text) == (0.5, "")


@pytest.mark.parametrize("given", [0, -1, np.inf, np.nan])
def test_a_bad_scale(given):
    with pytest.raises(InputError, match="--acc-g is"):
        g_per_unit(wrist(), given)


@pytest.mark.parametrize(
    ("scale", "offset"),
    [
        (1, 0),
        (9.80665, 0),
        (64, 0),
        (1000, 0),
        (16384, 0),
        (4096, 32768),
        (16384, 32768),
        (256, 2048),
    ],
)
def test_gravity_gives_the_unit_however_the_wrist_lies(scale, offset, caplog):
    for down in np.random.default_rng(0).normal(size=(100, 3)):
        axes = wrist(scale, offset, down / np.linalg.norm(down), swing=0.8)
        assert scale * g_per_unit(axes, None) == pytest.approx(1, rel=0.03)
    assert "give --acc-g" in caplog.text


@pytest.mark.parametrize(
    ("scale", "offset"), [(1, 0), (9.80665, 0), (1000, 0), (4096, 32768), (0, 0)]
)
def test_without_gravity(scale, offset):
    assert g_per_unit(wrist(scale, offset, (0, 0, 0)), None) == pytest.approx(1 / (scale or 1))


def test_only_the_first_seconds_count():
    axes = wrist(5.5)
    before = g_per_unit(axes, None)
    for axis in axes.values():
        axis.samples[350:] = 1e6
    assert g_per_unit(axes, None) == before == pytest.approx(1 / 5.5, rel=0.03)


TIME_S = np.arange(2000) / 100
PPG, ACC = np.sin(8 * TIME_S), np.sin(5 * TIME_S[::4, np.newaxis] + np.arange(3))
APART = dict(zip(AXES, ACC.T, strict=True))


def slower_axes(path, rate_hz=None):
    axes = find_axes(read_recording(path, rate_hz), None).values()
    assert [axis.rate_hz for axis in axes] == pytest.approx([25] * 3)
    return np.column_stack([axis.samples[:] for axis in axes])


@pytest.mark.parametrize(
    ("arrays", "rate_hz"),
    [
        ({"ppg_fs": 100, "acc": ACC, "acc_fs": 25}, None),
        ({"fs": 100, **APART, "fs_acc": 25}, None),
        ({"fs": 100, "acc": ACC}, None),
        ({"acc": ACC.T}, 100),
        ({"acc": ACC[:400], "acc_fs": 25}, 100),
        ({"t_ppg": TIME_S, "acc": ACC[:400], "t_acc": TIME_S[:1600:4]}, None),
    ],
)
def test_arrays_keep_slower_axes(arrays, rate_hz, tmp_path):
    np.savez(tmp_path / "r.npz", ppg=PPG, **arrays)
    assert slower_axes(tmp_path / "r.npz", rate_hz)[:400] == pytest.approx(ACC[:400])


def test_structures_keep_slower_axes(tmp_path):
    acc = {"t": TIME_S[::4], **dict(zip("xyz", ACC.T, strict=True))}
    scipy.io.savemat(tmp_path / "r.mat", {"ppg": {"t": TIME_S, "v": PPG}, "acc": acc})
    assert slower_axes(tmp_path / "r.mat") == pytest.approx(ACC)


def test_axes_that_no_rate_fits_are_left_out(tmp_path, caplog):
    np.savez(tmp_path / "r.npz", ppg=PPG, fs=100, acc=ACC[:333])
    assert [channel.name for channel in read_recording(tmp_path / "r.npz").channels] == ["ppg"]
    assert "save its rate as acc_fs" in caplog.text


@pytest.mark.parametrize("own_times", [False, True])
def test_a_table_keeps_slower_axes(own_times, tmp_path):
    table, path = np.full((2000, 6), np.nan), tmp_path / "r.csv"
    table[:, :2] = np.column_stack([TIME_S, PPG])
    rows = slice(500) if own_times else slice(None, None, 4)
    table[rows, 2:] = np.column_stack([TIME_S[::4], ACC])
    np.savetxt(path, table, "%.9g", ",", header="t_ppg,ppg,t_acc,ax,ay,az", comments="")
    path.write_text(path.read_text().replace("nan", ""))
    assert slower_axes(path) == pytest.approx(ACC)
    assert [each["role"] for each in info(path)["channels"]] == [None, "ppg", None, *AXES]
