import json
import re
from pathlib import Path

import numpy as np
import pytest

from auricle.analysis.replay import recording_parts
from auricle.analysis.replay.wave_files import WaveFiles
from auricle.recordings.recording import Channel


def changes(text, path):
    """Each time at which a signal changes, with its new value."""
    header, body = text.split("$enddefinitions $end\n")
    scopes, codes = [], {}
    for words in map(str.split, header.splitlines()):
        if words[0] == "$scope":
            scopes.append(words[2])
        elif words[0] == "$upscope":
            scopes.pop()
        elif words[0] == "$var":
            codes[".".join([*scopes, words[4]])] = words[3]
    found, now = [], 0
    for time, bits in re.findall(rf"^#(\d+)$|^b?([01]+) ?{re.escape(codes[path])}$", body, re.M):
        now = int(time) if time else now
        found += [(now, int(bits, 2))] if bits else []
    return np.array(found).T


def test_the_waves_show_the_beat_where_the_result_has_it(auricle, short_recording):
    ecg = short_recording.channels[0].samples
    table = np.column_stack([100 + np.arange(len(ecg)) / 1000, ecg])
    np.savetxt("r.csv", table, "%.3f", ",", header="time_s,ecg", comments="")
    options = ("run", "r.csv", "--build", "published", "--json")
    plain = json.loads(auricle(*options)[1])
    status, out, _ = auricle(*options, "--waves", "105:106")
    assert (status, json.loads(out)) == (0, plain)

    text = Path("auricle-out/r.ptt_processor.vcd").read_text()
    times, place_ms = changes(text, "top.recording_ms")
    assert (place_ms[0], place_ms[-1]) == pytest.approx((105_000, 106_000), abs=1)
    clock_times, clock = changes(text, "top.clk")
    assert np.diff(clock_times[clock == 1][1:]) == pytest.approx(1e12 / 8000, abs=2)
    strobe_times, strobe = changes(text, "top.r_wave")
    strobes_s = np.interp(strobe_times[strobe == 1], times, place_ms) / 1e3
    # The filter delays by 7.5 samples, and a peak is known 20 clocks after the next one.
    due_s = np.array(plain["r_peaks_s"]) + 8.5 / 250 + 20 / 8000
    assert len(strobes_s)
    assert strobes_s == pytest.approx(due_s[(due_s > 105) & (due_s < 106)], abs=0.002)
    # A net inside, which is no flip-flop, changes with each pair.
    assert len(changes(text, "top.core.detector.i__payload")[0]) > 200


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("r.csv --waves 2", "give FROM:TO"),
        ("r.csv --waves 3:2", "give FROM:TO"),
        ("r.csv --waves nan:2", "give FROM:TO"),
        ("r.csv --waves 5:6", "outside the recording; give times from 0 to 2 s"),
        ("r.csv --waves 0:1 --engine golden", "shows the simulated RTL"),
        (". --waves 0:1", "for a single recording"),
    ],
)
def test_waves_that_cannot_be_given(auricle, options, cause):
    Path("r.csv").write_text("ecg\n" + "1\n" * 500)
    status, _, error = auricle("run", "--fs", 250, *options.split())
    assert (status, cause in error, len(error.splitlines())) == (2, True, 1)


def test_a_long_recordings_waves_come_from_the_part_that_keeps_them():
    hour = {"ecg": Channel("ecg", 250, np.zeros(250 * 3600))}
    parts = recording_parts.cut(hour, 0, window_s=32, settling_s=32)
    seam_s = parts[2].kept_from_s
    assert parts[2].start_s < seam_s - 5
    asked = [part.waves for part in WaveFiles(f"{seam_s - 5}:{seam_s + 5}").attach(parts)]
    assert [number for number, waves in enumerate(asked) if waves] == [1]
    assert (asked[1].start_s, asked[1].to_s) == (parts[1].start_s, seam_s)
