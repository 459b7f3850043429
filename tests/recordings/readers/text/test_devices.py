"""Text as devices write it. Every input is synthetic."""

import json
import logging
import re
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auricle.recordings.readers import read_recording
from auricle.recordings.readers.text import lines, read_table
from auricle.spec.errors import InputError

COUNT = 120
RED = [100_000 + round(400 * np.sin(n / 9)) + n * 7 % 5 for n in range(COUNT)]
IR = [120_000 + round(900 * np.sin(n / 9)) + n * 3 % 7 for n in range(COUNT)]


def rows(form, count=COUNT):
    """The form may use the row's number, its time, and its two samples."""
    return "".join(
        form.format(n=n, m=n + 1, t=n / 100, ms=10 * n, r=RED[n % COUNT], i=IR[n % COUNT]) + "\n"
        for n in range(count)
    )


BARE, TIMED, STAMP = rows("{r},{i}"), rows("{t:.2f},{r},{i}"), "10:00:{t:06.3f}"
TABS = TIMED.replace(",", "\t")
CHART = (
    "Interval=\t0.01 s\nExcelDateTime=\t4.5000000000000000e+004\t15/03/2023 00:00:00.000\n"
    "TimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\tred\tir\n"
    "Range=\t2.000 mV\t10.000 V\nUnitName=\t*\tmmHg\nTopValue=\t*\t56.4\n"
)


@pytest.fixture
def read(tmp_path, caplog):
    caplog.set_level(logging.INFO, "auricle")

    def call(content, rate_hz=None):
        caplog.clear()
        (tmp_path / "r.txt").write_text(content, encoding="utf-8")
        return read_recording(tmp_path / "r.txt", rate_hz)

    return call


def assert_whole(recording, names=("red", "ir")):
    *_, red, ir = recording.channels
    assert (red.name, ir.name) == names
    assert (red.rate_hz, red.samples[:].tolist(), ir.samples[:].tolist()) == (100, RED, IR)


@pytest.mark.parametrize(
    "line",
    [
        *("Sample rate,100", "fs=100", "% Fs = 100.0 Hz", "// sampling_rate_hz: 100", "; SR: 100"),
        *("Sample Rate (kHz): 0.1", "Messrate,100 Hertz", "Sample rate;100,0 Hz", "# fs=100, n=5"),
        *("Interval=\t0.01 s", "dt: 10 ms", "10 msec/sample", "Sampling period (us),10000"),
        *('# {"fs": 100, "gain": 2}', "Rate: 100 samples/s", "gain,fs\n2,100", "SampleRate 1e2"),
        "Notch: 50 Hz\nLow-pass: 150 Hz\nSampling frequency: 100 Hz\nRR interval: 800 ms",
        *(
            "Sample rate - 100 Hz",
            "Sample rate.....100",
            "fs (100 Hz)",
            "fs=0.1k, downsample rate=2",
        ),
        "Gain,2\n" * 300 + "Sample rate,100",
    ],
    ids=lambda line: line[-30:],
)
def test_a_rate_is_stated_in_any_style(read, caplog, line):
    assert_whole(read(f"{line}\nred,ir\n{BARE}"))
    assert not caplog.messages
    assert_whole(
        read(f"{line}\n{BARE}") if "\n2," not in line else read(BARE, 100), ("unnamed",) * 2
    )


@pytest.mark.parametrize(
    "line",
    ["Heart rate: 100", "Baud rate: 9600", "Low-pass: 150 Hz", "Interval: 10", "Full scale FS=2 g"],
)
def test_other_figures_are_no_rate(read, line):
    with pytest.raises(InputError, match="rate is unknown"):
        read(f"{line}\nred,ir\n{BARE}")


def test_a_frequency_without_a_key_is_used_with_a_notice(read, caplog):
    assert_whole(read(f"Finger, recorded at 100 Hz\nred,ir\n{BARE}"))
    assert "took 100 Hz for the sample rate" in caplog.text


def test_a_start_and_a_rate_without_keys_are_no_samples(read, caplog):
    assert_whole(read(f"1704103200.00, 1704103200.00\n100.00, 100.00\n{BARE}"), ("unnamed",) * 2)
    assert "took 100 Hz for the sample rate" in caplog.text


def test_two_stated_rates_are_both_named(read):
    with pytest.raises(InputError, match=r"--fs.*25 and 100 Hz"):
        read(f"# PPG sample rate: 100 Hz\n# ACC sample rate: 25 Hz\nred,ir\n{BARE}")


FORMS = {
    **{f"names after {mark}": f"{mark} red,ir\n{BARE}" for mark in ("#", "%", "//", ";")},
    **{
        f"names in {line!r}": f"{line}\n{BARE}"
        for line in (
            *("Channels: red, ir", "% columns = red ir", "Labels,red,ir", "#Labels:= red,ir"),
            *('# {"columns": ["red", "ir"]}', "Column 1: red\nColumn 2: ir", "# names: red,\n# ir"),
            *(
                "red,ir\n------\n",
                "red,ir\nUnits: mV, mV",
                "Subject,Anna\nred,ir",
                "red,ir\n[Data]",
            ),
        )
    },
    "wrapped names": "time,red,\nir\n" + TIMED,
    "wrapped in two": "n,time\nred,ir\n" + rows("{n},{t},{r},{i}"),
    "line break in a name": '"time\n(s)",red,ir\n' + TIMED,
    "R": '"red" "ir"\n' + rows('"{m}" {r} {i}'),
    "R with times": "time\tred\tir\n" + rows("{m}\t{t}\t{r}\t{i}"),
    "R with words": "red,ir\n" + rows("row{m},{r},{i}"),
    "names as bytes": "b'time (s)'\tb'red'\tb'ir'\n" + TABS,
    "a rate in a name": "time,x (fs=100),red,ir\n" + rows("{t},0,{r},{i}"),
    "words first": "day,red,ir\n" + rows("Mon 10:00:00,{r},{i}"),
    "settings in sections": "[Header]\nChannelNames=red;ir\n[Data]\n" + BARE.replace(",", ";"),
    "JSON over lines": '{\n "columns": [\n  "red",\n  "ir"\n ]\n}\n' + BARE,
    "decimal commas and notes": "time\tred\tir\tnote\n"
    + TABS.replace(".", ",").replace("\n", "\t\n").replace("1\t\n", "1\tsat\n"),
    "terminal colours": rows("\x1b[0;32mI ({ms}) ppg: red={r} ir={i}\x1b[0m"),
    "one long setting": "Taps," + "1," * 70 + "\n" + rows("red={r} ir={i}"),
    "a zero byte at a reset": "red,ir\n\0" + BARE,
    "pandas": ",red,ir\n" + rows("{n},{r},{i}"),
    "uneven spaces": "red , ir\n" + rows("{r} ,{i}").replace("0 ,", "0,  ").replace("1 ,", "1 , "),
    "comma and tab": "red,\tir\n" + rows("{r},\t{i}"),
    "spaces and tabs": "time red\tir\n" + rows("{t} {r}\t{i}"),
    "uneven tabs": "red\t\tir\n" + rows("{r}\t{i}").replace("0\t", "0\t\t"),
    "units between spaces": "time (s) red ir\n" + TIMED.replace(",", " "),
    "a column that is always left off": "red,ir,event\n" + BARE,
    **{
        f"log of {form!r}": rows(form)
        for form in (
            *("red={r}, ir={i}", "red:{r},ir:{i}", "red: {r}\tir: {i}", "red = {r}; ir = {i}"),
            *(">red:{r}\n>ir:{i}", '{{"red": {r}, "ir": {i}}}', " red[{r}] ir[{i}]"),
            *(STAMP + " -> red={r} ir={i}", "I ({ms}) ppg: red={r} ir={i}", "t={t} red={r} ir={i}"),
            *("{ms} red={r}mV ir={i}mV", "DATA: red={r}, ir={i}, finger=yes"),
        )
    },
    **{
        f"prefix {prefix!r}": "red,ir\n" + rows(prefix + "{r},{i}")
        for prefix in (
            *(STAMP + " -> ", STAMP + " > ", f"[2025-01-31 {STAMP}] ", STAMP + " ", "DATA: "),
        )
    },
    "a prefix and spaces": "red, ir\n" + rows(f"[{STAMP}] {{r}}, {{i}}"),
    "a prefix and tabs": "red\tir\n" + rows(f"[{STAMP}] {{r}}\t{{i}}"),
    "a prefix with a name": "time,red,ir\n" + rows(STAMP + " -> {r},{i}"),
    "a clock and decimal commas": "time red ir\n" + rows(STAMP + " {r},0 {i},0"),
    "a date after the names": "Channels,red,ir\nDate,2024-01-01\n" + BARE,
    "a clock and a decimal comma": "time red\tir\n" + rows(STAMP + " {r},0\t{i}"),
    **{
        f"a count in {form!r}": "ms,red,ir\n" + rows(form)
        for form in ("[{ms}] {r},{i}", "{ms} -> {r},{i}", "{ms}: {r},{i}")
    },
    "rows in brackets": "red,ir\n" + rows("({r}, {i})"),
    "wrapped inside a name": "n,time,r\ned,ir\n" + rows("{n},{t},{r},{i}"),
    "wrapped in comments": "# time,red,\n# ir\n" + TIMED,
    "prefixed names": "09:59:59.000 -> red,ir\n" + rows(STAMP + " -> {r},{i}"),
    "LabChart": CHART + TABS,
    "LabChart without times": CHART + BARE.replace(",", "\t"),
    "LabChart with dates": CHART + rows("{t}\t15/03/2023\t{r}\t{i}"),
    "LabChart with commas": (CHART + TABS).replace(".", ","),
    "LabChart with comments": CHART + TABS.replace("\n", "\t#* 5 deep breaths \n", 2),
    "AcqKnowledge": "a.acq\n10 msec/sample\n2 channels\nred\nVolts\nir\nVolts\n"
    + "sec\tCH1\tCH2\t\n\t120\t120\t\n"
    + TABS.replace("\n", "\t\n"),
    "names said again": "red,ir\n" + BARE.replace(f"{RED[50]},", f"red,ir\n{RED[50]},", 1),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_devices_forms_read_alike(read, content):
    assert_whole(read(content, 100))


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Time,1,2\n" + TIMED, ("1", "2")),
        ("Run 3\ntime,660,940\n" + TIMED, ("660", "940")),
        (",0,1\n" + rows("{n},{r},{i}"), ("0", "1")),
        ("0,1\n" + rows("{r}.0,{i}.0"), ("0", "1")),
        ("1,2\n" + BARE, ("1", "2")),
        ("Subject Anna\nLeft arm\nseconds n a1 a2\n" + rows("{t} {n} {r} {i}"), ("a1", "a2")),
        ('"660","940"\n' + BARE, ("660", "940")),
        ("time,A1,\nA2\ns,mV,V\n" + TIMED, ("A1 [mV]", "A2 [V]")),
    ],
    ids=lambda value: value[:9],
)
def test_numbers_may_be_names(read, content, names):
    assert_whole(read(content, 100), names)


@pytest.mark.parametrize("end", ["", ","])
@pytest.mark.parametrize(
    ("above", "names"),
    [
        ("ECG,PPG\nmV,V", ("ECG [mV]", "PPG [V]")),
        ("ch1,ch2\nmV,V", ("ch1 [mV]", "ch2 [V]")),
        ("II,V\n(mV),(V)", ("II [(mV)]", "V [(V)]")),
        ("red,ir\ncounts,counts", ("red [counts]", "ir [counts]")),
        ("EDA,ECG\nraw,mV", ("EDA [raw]", "ECG [mV]")),
        ("ECG,PPG\nlead II,finger\nmV,V", ("ECG lead II [mV]", "PPG finger [V]")),
        ("ECG,PPG\n100 Hz,100 Hz\nmV,V", ("ECG [mV]", "PPG [V]")),
    ],
)
def test_a_row_of_units_joins_the_names(read, caplog, above, names, end):
    assert_whole(read(f"fs=100\n{above}\n" + rows("{r},{i}" + end)), names)
    assert not caplog.messages


@pytest.mark.parametrize(
    "above", ["# red,ir\n# mV,V", "# a=1; channels=red,ir; units=mV,V", "Run 2,\n# red,ir"]
)
def test_names_in_comments_are_told_from_units_and_titles(read, above):
    found = [c.name.split()[0] for c in read(f"{above}\n{BARE}", 100).channels]
    assert found == ["red", "ir"]


@pytest.mark.parametrize(
    ("above", "form"),
    [
        ("x-axis,1,2\nsecond,Volt,Volt", "{t},{r},{i}"),
        ("Timestamp,A,B\nmSecs,mVolts,mVolts", "{ms},{r},{i}"),
        ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-3.0e+00,1.0e-02", "{n},{r},{i},"),
        ("'sample interval','MLII','V5'\n'0.01 sec','mV','mV'", "{n},{r},{i}"),
    ],
)
def test_the_row_of_units_may_give_the_rate(read, above, form):
    last = read(f"{above}\n{rows(form)}").channels[-1]
    assert (last.rate_hz, last.samples.tolist()) == (100, IR)


@pytest.mark.parametrize(
    ("above", "form"),
    [
        ("ir\nNA", "{i}"),
        ("red,ir\nn/a,n/a", "{r},{i}"),
        ("time,ir\n09:59:59.990,n/a", STAMP + ",{i}"),
        ("time,ir\n1704103199990,n/a", "170410320{ms:04},{i}"),
    ],
)
def test_a_first_row_of_missing_samples_is_no_heading(read, above, form):
    last = read(f"{above}\n{rows(form)}", 100).channels[-1]
    assert last.name == "ir"
    assert np.array_equal(last.samples, [np.nan, *IR], equal_nan=True)


@pytest.mark.parametrize(
    "above", ["ChannelTitle=\tECG\nRange=\t2,000 mV", "# name=ECG unit=mV", "# ECG\n# unit: mV"]
)
@pytest.mark.parametrize("quote", ["", '"'])
def test_one_column_is_named_by_its_metadata(read, above, quote):
    samples = "".join(f"{quote}{v:.3f}{quote}\n".replace(".", ",") for v in WAVE)
    (channel,) = read(f"{above}\n{samples}", 100).channels
    assert (channel.name, channel.unit, channel.samples.tolist()) == ("ECG", "mV", WAVE.tolist())


def test_a_first_row_of_small_whole_numbers_is_samples(read):
    assert len(read("0,1\n" + rows("{m}.5,{r}.5"), 100).channels[-1].samples) == COUNT + 1


@pytest.mark.parametrize(
    ("first", "form"), [("99999,n/a", "{r},{i}"), ("NA,1,2", "{n},{r},{i}"), ("red,512", "red,{r}")]
)
def test_a_first_row_with_a_word_may_be_samples(read, first, form):
    assert len(read(f"{first}\n{rows(form)}", 100).channels[0].samples) == COUNT + 1


def test_the_metadata_gives_units_and_leaves_the_names(read):
    found = [(c.name, c.unit) for c in read(CHART + TABS).channels]
    assert found == [("red", "mV"), ("ir", "mmHg")]
    recording = read("# units: ms, nA, nA\ntime,red,ir\n" + rows("{ms},{r},{i}"))
    assert_whole(recording)
    assert recording.channels[0].unit == "nA"


@pytest.mark.parametrize(
    ("days", "gap"), [("4.5000000000000000e+004", 99), ("45000.00011574074", 880)]
)
def test_a_later_block_follows_a_gap(read, days, gap):
    later = CHART.replace("4.5000000000000000e+004", days)
    red = read(CHART + TABS + later + TABS).channels[0]
    assert np.array_equal(red.samples, RED + [np.nan] * gap + RED, equal_nan=True)


@pytest.mark.parametrize(("old", "new"), [("0.01 s", "0.02 s"), ("red", "ecg"), ("mV", "V")])
def test_a_block_of_another_kind_is_refused(read, old, new):
    with pytest.raises(InputError, match=r"line 129: a block with .* split the file there"):
        read(CHART + TABS + CHART.replace(old, new) + TABS)


@pytest.mark.parametrize(
    ("content", "skipped"),
    [
        ("time,red,ir\n" + TIMED + "stop time,1704103230000\nmissed: 0\n", "lines 122-123"),
        ("red,ir\n" + BARE + "\nMean,5\nEvents\n3\n4\n", "lines 123-126"),
        ("clock,red,ir\n" + rows(STAMP + ",{r},{i}") + "Mean,100000,120000\n", "line 122"),
        ("time,red,ir\n" + TIMED + "1.20,1002", "line 122"),
        ("red,ir\n" + BARE + "100200,12", "line 122, cut"),
        ("time,red,ir\n" + TIMED + "\nbeat,at,rr\n1,2,800\n2,3,810\n", "lines 123-125"),
        ("red,ir\n998\n" + BARE, "line 2, cut"),
        ("# names: red,ir\n998\n" + BARE, "line 2, cut"),
        ("# names: red,ir\n98,120000\n" + BARE, "line 2, cut"),
        ("d=99, ir=119998\n" + rows("red={r}, ir={i}") + "red=10", "line 1.*line.? .*122"),
        ("Starting sensor...\n" + rows("red={r}, ir={i}"), "line 1 above"),
        (rows("red={r}, ir={i}").replace("1\n", "1\nBPM=72\n", 2), r"lines \d+, \d+ of text"),
    ],
    ids=range(12),
)
def test_what_is_skipped_is_said_once_with_its_lines(read, caplog, content, skipped):
    assert_whole(read(content, 100))
    (message,) = caplog.messages
    assert re.search(f"skipped .*{skipped}", message)


@pytest.mark.parametrize("junk", ["!", "1003", "10\ufffd03,12", "100,120,000,1", "ERR"])
@pytest.mark.parametrize("form", ["{r},{i}", "10:00:00.000 -> {r},{i}", "red={r} ir={i}"])
def test_a_damaged_line_of_a_log_keeps_its_place(read, caplog, form, junk):
    log = rows(form).splitlines()
    lost = 2 if junk.count(",") > 2 and "=" not in form else 1
    log[60 : 60 + lost] = [log[60][:16] * ("->" in form) + junk]
    expected = RED[:60] + [np.nan] * lost + RED[60 + lost :]
    assert np.array_equal(read("\n".join(log), 100).channels[0].samples, expected, equal_nan=True)
    assert "line 61, damaged" in caplog.text


def test_a_cell_too_many_costs_one_sample(read):
    content = BARE.replace(f"{RED[60]},{IR[60]}", f"{RED[60]},{IR[60]},1")
    expected = [*RED[:60], np.nan, *RED[61:]]
    assert np.array_equal(read(content, 100).channels[0].samples, expected, equal_nan=True)


def test_a_vector_as_r_prints_it_is_not_taken_for_columns(read):
    with pytest.raises(InputError, match=r"line 1: '\[1\]'"):
        read("".join(f"[{n + 1}] {RED[n]} {RED[n + 1]}\n" for n in range(0, COUNT, 2)), 100)


def test_names_that_are_numbered_alike_leave_no_doubt_about_a_comma(read, caplog):
    samples = "".join(f"{500 + v:.0f},{500 + n * 37 % 400}\n" for n, v in enumerate(WAVE))
    assert len(read("ch1,ch2\n# data\n" + samples, 100).channels) == 2
    assert not caplog.messages


def test_one_label_after_a_time_is_a_channel(read):
    last = read(rows("{ms},ir={i}"), 100).channels[-1]
    assert (last.name, last.samples.tolist()) == ("ir", IR)


def test_decimal_commas_beside_a_column_that_is_mostly_left_off(read):
    cells = [f"{v:.3f}".replace(".", ",") + ";72" * (n % 83 == 5) for n, v in enumerate(WAVE)]
    assert read("ecg;hr\n" + "\n".join(cells), 100).channels[0].samples.tolist() == WAVE.tolist()


def test_a_log_that_is_mostly_damage_is_refused(read):
    with pytest.raises(InputError, match="line 301: 3 columns"):
        read(rows("{r},{i}", 300) + rows("{r},{i},{i}x", 60), 100)


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("every", [2, 10])
def test_cells_that_are_left_off_read_as_empty_ones(read, separator, every):
    full = [f"{RED[n]}{separator}{IR[n] if n % every == 0 else ''}" for n in range(COUNT)]
    header = f"red{separator}ir\n"
    left_off = read(header + "\n".join(row.rstrip(separator) for row in full), 1000).channels
    empty = read("red,ir\n" + "\n".join(full).replace(separator, ","), 1000).channels
    assert left_off[0].samples.tolist() == RED
    assert np.array_equal(left_off[1].samples, empty[1].samples, equal_nan=True)


def test_a_blank_between_spaces_does_not_move_the_next_column(read):
    table = rows("{n:4}  {r}  {i}").replace(f"  60  {RED[60]}", "  60        ")
    with pytest.raises(InputError, match="line 62: 2 columns"):
        read("   n     red      ir\n" + table, 100)
    slow = "".join(f"{n:4}  {RED[n] if n % 5 == 0 else '':6}  {IR[n]}\n" for n in range(COUNT))
    with pytest.raises(InputError, match="line 3: 2 columns"):
        read("   n     red      ir\n" + slow, 100)


WAVE = np.round(40 * np.sin(np.arange(300) / 7) + np.random.default_rng(0).normal(size=300), 3)


@pytest.mark.parametrize("above", ["", "ecg\n", "Symptome,\nAbleitung,Ableitung I\nEinheit,µV\n\n"])
@pytest.mark.parametrize("form", [".3f", "g"])
def test_one_column_with_decimal_commas(read, above, form):
    (channel,) = read(
        above + "".join(f"{v:{form}}\n".replace(".", ",") for v in WAVE), 100
    ).channels
    assert channel.samples.tolist() == WAVE.tolist()
    if "µV" in above:
        assert (channel.name, channel.unit) == ("Ableitung I", "µV")


def test_where_a_comma_could_be_either_a_line_of_names_decides(read, caplog):
    tenths = "".join(f"{v + 500:.1f}\n".replace(".", ",") for v in WAVE)
    assert len(read(tenths, 100).channels) == 1
    assert "could be two; to decide, put a line above" in caplog.text
    for names in ("ecg\n", "ecg,state\n"):
        assert len(read(names + tenths, 100).channels) == names.count(",") + 1
        assert "could be" not in caplog.text


def test_two_names_above_what_look_like_decimals_get_a_notice(read, caplog):
    decimals = "".join(f"{v:.3f}\n".replace(".", ",") for v in WAVE)
    assert len(read("Name,Anna\n" + decimals, 100).channels) == 2
    assert "could be one with a decimal comma" in caplog.text


@pytest.mark.parametrize("form", ["{r},{i}", "{n},{r}", "{r},0", "0{r},0{i}"])
def test_two_columns_of_whole_numbers_stay_two(read, caplog, form):
    assert len(read(rows(form), 100).channels) == 2
    assert not caplog.messages


@pytest.mark.parametrize("form", ["{}", "{}\n", "[{}]", "# fs: 100\nppg: {}\nDone\n"])
@pytest.mark.parametrize("separator", [",", ", ", "\t", " ", ";"])
def test_samples_along_one_line(read, monkeypatch, form, separator):
    monkeypatch.setattr(lines, "_AT_ONCE", 4001)
    (channel,) = read(form.format(separator.join(map(str, RED * 50))), 100).channels
    assert channel.samples.tolist() == RED * 50
    assert channel.name == ("ppg" if "ppg" in form else "unnamed")


def test_only_a_scanners_line_is_refused_for_its_markers(read):
    samples = " ".join(str(4900 + n % 200) for n in range(999))
    assert len(read(samples, 100).channels[0].samples) == 999
    with pytest.raises(InputError, match="Siemens"):
        read(f"1 2 40 280 {samples} 5003", 100)


def test_a_line_for_each_channel(read):
    content = f"red,{','.join(map(str, RED * 5))}\nir,{','.join(map(str, IR * 5))}\n"
    found = [(c.name, c.samples.tolist()) for c in read(content, 100).channels]
    assert found == [("red", RED * 5), ("ir", IR * 5)]


def test_a_huge_line_is_never_held_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "_AT_ONCE", 20_000)
    (tmp_path / "r.txt").write_text("1.5," * 100 + "7" * 20_000_000)
    tracemalloc.start()
    with pytest.raises(InputError, match=r"line 1: .* a cell of over"):
        read_recording(tmp_path / "r.txt", 100)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5_000_000


def test_an_opensignals_header_may_be_wrapped_anywhere(read, caplog):
    header = '{"a": {"sampling rate": 100, "resolution": [16, 16], "column": ["red", "ir"]}}'

    @given(st.integers(1, len(header) - 1), st.sampled_from(["\n", "\n# "]))
    def check(at, wrap):
        wrapped = f"# {header[:at]}{wrap}{header[at:]}"
        assert_whole(read(f"# OpenSignals Text File Format\n{wrapped}\n# EndOfHeader\n{BARE}"))
        assert not caplog.messages

    check()


def test_any_device_text_reads_back(read, monkeypatch):
    monkeypatch.setattr(lines, "_AT_ONCE", 2000)

    @given(
        st.sampled_from(["", "# ", "%", "// ", "; "]),
        st.sampled_from(["=", ": ", " = ", ",", "\t"]),
        st.permutations([("Device", "X 2"), ("Sample rate", "100 Hz"), ("Gain", "12")]),
        st.sampled_from([",", ", ", " ,", ";", "\t", " ", " | "]),
        st.sampled_from(["{r}?{i}", "{n}?{r}?{i}", "red={r}?ir={i}", "red:{r}?ir:{i}"]),
        st.sampled_from(["", STAMP + " -> "]),
        st.sampled_from(["", "\n", "10", "Stopped.\n", "samples,120\nlost: 0\n"]),
    )
    def check(mark, sign, settings, separator, form, prefix, footer):
        above = "".join(f"{mark}{key}{sign}{value}\n" for key, value in settings)
        names = "" if "red" in form else f"red{separator}ir\n"
        assert_whole(read(above + names + rows(prefix + form.replace("?", separator)) + footer))

    check()


def test_names_may_come_from_elsewhere(tmp_path):
    def named(*columns):
        fields = {"Columns": columns, "SamplingFrequency": 100, "StartTime": -2}
        (tmp_path / "r_physio.json").write_text(json.dumps(fields))
        return read_recording(path)

    (path := tmp_path / "r_physio.tsv").write_text(rows("{r}\tn/a\t{i}"))
    assert_whole(recording := named("red", "x", "ir"))
    assert recording.start_s == -2
    with pytest.raises(InputError, match="3 columns, but 4 are named"):
        named(*"abcd")


@pytest.mark.parametrize("last", ["9", "9,oops", "stop"])
def test_a_table_of_readings_skips_nothing(tmp_path, last):
    (path := tmp_path / "r.csv").write_text(f"time_s,hr\n0,70\n3,71\n6,72\n{last}\n")
    with pytest.raises(InputError, match="line 5"):
        read_table(path)
