import numpy as np
import pytest

from auricle.analysis.run import replay
from auricle.recordings.recording import Channel, Recording

UNIX_S = 1_704_103_200


def channel(name, rate_hz):
    """Synthetic, at 75 beats a minute."""
    phase_s = np.arange(20 * rate_hz) / rate_hz % 0.8
    if name == "ecg":
        return Channel(name, rate_hz, np.exp(-(((phase_s - 0.1) / 0.012) ** 2)))
    pulse = np.exp(-(((phase_s - 0.45) / 0.12) ** 2))
    return Channel(name, rate_hz, 1e5 - {"red": 500, "ir": 1000, "ppg": -1000}[name] * pulse)


@pytest.mark.parametrize(
    ("names", "build"),
    [("ppg", "extended"), ("ecg red ir", "extended"), ("ecg red ir", "published")],
)
def test_a_ppg_at_20_hz_gives_its_rate_on_every_route(names, build):
    channels = tuple(channel(name, 250 if name == "ecg" else 20) for name in names.split())
    found = replay(Recording("r", channels), build=build, engine="golden").as_dict()["summary"]
    assert found["pulse_rate_bpm"] == pytest.approx(75, abs=0.3)


def test_a_start_in_unix_time_only_shifts_the_results():
    channels = (channel("ecg", 250), channel("red", 50), channel("ir", 50))
    early, late = (replay(Recording("r", channels, at_s), engine="golden") for at_s in (0, UNIX_S))
    assert late.as_dict()["summary"] == early.as_dict()["summary"]
    peaks_s = [[at_s for row in each.rows for at_s in row.r_peaks_s] for each in (early, late)]
    assert len(peaks_s[0]) > 20
    assert np.subtract(peaks_s[1], UNIX_S) == pytest.approx(peaks_s[0], abs=2e-6)
