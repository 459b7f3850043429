import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auricle.recordings.readers import read_recording
from auricle.recordings.readers.text import lines
from auricle.spec.errors import InputError

ROWS = [f"{n / 500:.3f},{n * 7 % 11 - 5}.5,{-2000 - n}" for n in range(40)]
CLEAN = "\n".join(["time_s,ecg,bcg", *ROWS]) + "\n"


@pytest.fixture
def read(tmp_path):
    def call(content, rate_hz=None):
        path = tmp_path / "r.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(path, rate_hz)

    return call


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")},
    "code page": CLEAN.replace("ecg", "ecg (µV)").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in ("\t", ";", "|", "   ", " , ")},
    **{f"decimal comma {s!r}": CLEAN.replace(",", s).replace(".", ",") for s in (";", "\t", " ")},
    "quoted": "\n".join(f'"{line}"'.replace(",", '","') for line in CLEAN.split()),
    "upper case": CLEAN.upper(),
    "title": "Subject 3, seated\n\n" + CLEAN,
    "title of two cells": "Subject,Anna\n" + CLEAN,
    "title with numbers": "Gain,2,3,4\nSubject,3,4\n" + CLEAN,
    "clock": CLEAN.replace("\n0.", "\n10:00:00."),
    "late clock": CLEAN.replace("\n0.0", "\n23:59:59.9"),
    "date beside the clock": "day," + CLEAN.strip().replace("\n0.", "\n01.02.2025,10:00:00."),
    "rate in a title": "Sampling rate: 0.5 kHz\n" + re.sub(r"(?m)^[^,]*,", "", CLEAN),
    "padded title": "Subject 3,,\n" + CLEAN,
    "comments": "# 1,2,3\n" + CLEAN + "# end\n",
    "header as a comment": "# " + CLEAN,
    "units row": CLEAN.replace("time_s,ecg,bcg", "time,ecg,bcg\ns,mV,mG"),
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "column of notes": CLEAN.replace("\n", ",note\n"),
    "milliseconds": "Time [ms],ecg,bcg\n" + "\n".join(row[2:] for row in ROWS),
    "typographic minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_usual_forms_read_alike(read, content):
    recording = read(content)
    channels = recording.assign({"ecg": None, "bcg": None})
    assert (recording.start_s, channels["ecg"].rate_hz) == (0, 500)
    assert channels["ecg"].samples[:3].tolist() == [-5.5, 2.5, -2.5]
    assert channels["bcg"].samples.tolist() == list(range(-2000, -2040, -1))


def test_any_table_reads_back_however_it_is_saved(read, monkeypatch):
    monkeypatch.setattr(lines, "_AT_ONCE", 600)
    numbers = st.floats(allow_infinity=False) | st.integers(-9999, 9999)

    @given(
        st.lists(st.tuples(numbers, numbers), min_size=2, max_size=60),
        st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" | ", "."), ("  ", ".")]),
        st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
        st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
        st.sampled_from(["", "Étude\n", "# 1;2\n\n"]),
    )
    def check(rows, marks, encoding, ending, title):
        cells = [(f"{n / 250:.3f}", *map(repr, row)) for n, row in enumerate(rows)]
        text = ending.join(marks[0].join(row) for row in [("TIME", "Ecg", "bcg"), *cells])
        channels = read((title + text.replace(".", marks[1])).encode(encoding)).channels
        assert [(c.name, c.rate_hz) for c in channels] == [("Ecg", 250), ("bcg", 250)]
        assert np.array_equal(np.transpose([c.samples for c in channels]), rows, equal_nan=True)

    check()


def test_a_damaged_line_is_named_or_spoils_only_itself(read):
    @given(st.integers(2, 38), st.text(',;.-e5x "#\t', min_size=1, max_size=9))
    def check(row, junk):
        try:
            bcg = read(CLEAN.replace(ROWS[row], junk)).channels[1].samples.tolist()
        except InputError as error:
            bcg, message = None, str(error)
        if bcg:
            assert bcg[:row] + bcg[row + 1 :] == [-2000 - n for n in range(40) if n != row]
        else:
            assert re.search(f"line ({row + 2}|{row + 3})", message)

    check()


def test_without_a_header_every_row_is_data(read):
    recording = read("\n".join(ROWS), 500)
    assert recording.assign({"bcg": "2"})["bcg"].samples[0] == -2000


def test_empty_cells_are_missing_samples(read):
    samples = read("ecg,bcg\n,1\n2,NaN\n3,#N/A\n4,4\n5,5\n6,6\n", 250).channels
    assert np.array_equal(samples[0].samples, [np.nan, 2, 3, 4, 5, 6], equal_nan=True)
    assert np.array_equal(samples[1].samples, [1, np.nan, np.nan, 4, 5, 6], equal_nan=True)


def test_without_times_an_empty_cell_keeps_its_place_and_a_blank_line_does_not(read):
    (channel,) = read('ecg\n1\n2\n""\n4\n\n6\n7\n\n', 250).channels
    assert np.array_equal(channel.samples, [1, 2, np.nan, 4, 6, 7], equal_nan=True)


@pytest.mark.parametrize(("rate_hz", "digits"), [(360, 3), (125, 2), (255.5, 5)])
def test_rate_and_origin_come_from_rounded_times(read, rate_hz, digits):
    recording = read("t,ecg\n" + "".join(f"{7 + n / rate_hz:.{digits}f},1\n" for n in range(3000)))
    assert recording.channels[0].rate_hz == pytest.approx(rate_hz, rel=1e-6)
    assert recording.start_s == 7


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of numbers"),
        ("time_s,ecg\n", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
        ("ecg\n1\n2\n", "sample rate is unknown; give --fs"),
        ("time_s\n0\n0.004\n", "only times"),
        (CLEAN.replace("-2009", "oops"), "line 11: 'oops'"),
        (CLEAN.replace("-2000", "oops"), "line 2: 'oops'"),
        (CLEAN.replace("-2009", "1,2"), "line 11: 4 columns"),
        (CLEAN.replace("0.058", "9.058"), "line 32: times stop rising evenly"),
        (CLEAN.replace("0.018", ""), "line 11: the time is missing"),
        (CLEAN.replace("0.018", "#DIV/0!"), "line 11: '#DIV/0!'"),
        (CLEAN.replace(".5,", ".5 mV,"), "line 2: '-5.5 mV' is not a plain number"),
        ("ecg,bcg\noops,1\n2,3\n4,5\n", "line 2: 'oops'"),
        ("t,ecg\n10:00:00,oops\n10:00:01,3\n10:00:02,5\n", "line 2: 'oops'"),
        ("red ir note\n" + "1 2 ok\n3  ok\n" * 30, "line 3: 'ok' is not a plain number"),
        ("ecg,bcg\n(1),1\n(2),3\n", "line 2: '.1.' is not a plain number"),
        ("time,ecg\n" + "12:00:00,1\n" * 99 + "12:00:01,2\n", "line 3: .* too coarse"),
        ("t," + "x," * 513 + "\n" + "1," * 514, "513 channels, and the limit is 512"),
        pytest.param(CLEAN + "1," * 2_000_000, "line 42: over a million characters", id="long"),
        ("ecg\n1,5\n2,5\n", "line 1: not one name for each"),
        ("t;ecg\n0;999\n0,004;1.001\n", "line 3: '1.001' may be a decimal or thousands"),
    ],
)
def test_bad_text_names_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_monitors_csv(data):
    recording = read_recording(data / "bidmc/bidmc_04_Signals.csv")
    ecg = recording.assign({"ecg": None})["ecg"]
    assert (ecg.name, ecg.rate_hz, len(ecg.samples)) == ("II", 125, 60001)


OPENSIGNALS = """# OpenSignals Text File Format
# {"a": {"column": ["nSeq", "DI", "CH1"], "sampling rate": 400, "position": 0}}
# EndOfHeader
0\t0\t7\t
1\t0\t8\t
"""


def test_an_opensignals_header_gives_names_and_rate(tmp_path):
    path = tmp_path / "r.txt"
    path.write_text(OPENSIGNALS)
    found = [(c.name, c.rate_hz, c.samples[-1]) for c in read_recording(path).channels]
    assert found == [("nSeq", 400, 1), ("DI", 400, 0), ("CH1", 400, 8)]
    assert read_recording(path, 100).channels[2].rate_hz == 100


def test_samples_that_opensignals_lost_are_a_gap(read):
    recording = read(OPENSIGNALS.replace("0\t0\t7", "14\t0\t7"))
    assert np.array_equal(recording.channels[2].samples, [7, np.nan, np.nan, 8], equal_nan=True)


@pytest.mark.parametrize(
    ("old", "new"), [("400", "0"), ('"DI", ', ""), ("}}", ""), ("400", "null")]
)
def test_an_opensignals_header_that_does_not_fit_is_not_believed(tmp_path, old, new):
    path = tmp_path / "r.txt"
    path.write_text(OPENSIGNALS.replace(old, new))
    with pytest.raises(InputError, match="sample rate is unknown"):
        read_recording(path)


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (" ", "."), ("\t", ",")])
def test_far_down_a_long_file_every_rule_still_holds(read, separator, mark):
    def rows(**changed):
        cells = ((f"{n / 250:.3f}", changed.get(f"n{n}", f"{n % 900}")) for n in range(30_000))
        return "".join(f"{t} {x}\n" for t, x in [("t", "ecg"), *cells]).translate(marks)

    marks = str.maketrans({" ": separator, ".": mark})
    wanted = np.where(np.arange(30_000) == 14_000, np.nan, np.arange(30_000) % 900)
    assert np.array_equal(read(rows(n14000="NA")).channels[0].samples, wanted, equal_nan=True)
    for cell, message in (("1.023", "may be a decimal or thousands"), ("1x2", "not a plain")):
        with pytest.raises(InputError, match=f"line 14002: .* {message}"):
            read(rows(n14000=cell))
