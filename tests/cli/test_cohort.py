import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import distributed
import numpy as np
import pytest
import wfdb
from filelock import FileLock

from auricle.analysis.cohort.workers import Workers
from auricle.analysis.synthetic_recording import record_subject
from auricle.sim import score
from auricle.spec import AuricleError

QUICK = ("--engine", "golden", "--jobs", 1)
COMMAND = Path(sys.executable).with_name("auricle")
RECORDING, BODY = record_subject(duration_s=10)
ECG = RECORDING.channels[0].samples[::4]


def write(*names, header="ecg"):
    for number, name in enumerate(names):
        Path(name).parent.mkdir(exist_ok=True, parents=True)
        np.savetxt(name, ECG[300 * number :], "%d", header=f"fs = 250\n{header}")


def table(path="auricle-out/summary.csv"):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def results(folder):
    paths = (path for path in Path(folder).rglob("*") if ".auricle" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in paths if path.is_file()}


def wait_for(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def test_a_folder_with_a_bad_file_and_names_that_clash(auricle):
    write("db/a.csv", "db/a.txt", "db/=s/a.csv", "db/.hidden.csv")
    Path("db/bad.edf").write_text("nonsense")
    status, out, err = auricle("run", "db", "db/a.csv", "--engine", "golden")
    assert (status, err.count("\n"), "bad.edf is no readable EDF" in err) == (2, 1, True)
    assert out.splitlines()[-2].split()[::3] == ["bad.edf", "FAILED"]
    rows = table()
    assert [(row["recording"], row["results"], bool(row["error"])) for row in rows] == [
        ("'=s/a.csv", "'=s/a", False),
        ("a.csv", "a.csv", False),
        ("a.txt", "a.txt", False),
        ("bad.edf", "", True),
    ]
    alone = json.loads(auricle("run", "db/a.txt", "--engine", "golden", "--json", "--out", "b")[1])
    assert json.loads(Path("auricle-out/a.txt.result.json").read_text()) == alone
    assert float(rows[2]["heart_rate_bpm"]) == alone["summary"]["heart_rate_bpm"]


def test_only_what_has_changed_is_done_again(auricle):
    def again(*options):
        status, out, err = auricle("run", ".", "--out", ".", "--json", *QUICK, *options)
        assert (status, len(json.loads(out)["recordings"])) == (0, 2)
        return err[:6]

    write("a.csv", "b.csv")
    assert [again(), again()] == ["", "2 of 2"]
    write("b.csv")
    assert again() == "1 of 2"
    Path("a.beats.csv").unlink()
    assert again() == "1 of 2"
    next(Path(".auricle").glob("*.json")).write_text("{")
    assert [again(), again("--build", "published")] == ["1 of 2", ""]


def test_an_interrupted_run_resumes(auricle):
    write(*(f"db/{name}.csv" for name in "abcd"))
    command = [COMMAND, "run", "db", "--engine", "golden", "--jobs", "2"]
    # A shell's background job would ignore the signal.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, process_group=0, preexec_fn=heed
    ) as process:
        wait_for(lambda: any(Path("auricle-out/.auricle").glob("*.json")))
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[1].strip(), process.returncode) == (
            b"auricle: interrupted",
            130,
        )
    assert not Path("auricle-out/summary.csv").exists()
    status, _, err = auricle("run", "db", *QUICK)
    assert (status, "of 4 were done already" in err) == (0, True)
    assert [bool(row["heart_rate_bpm"]) for row in table()] == [True] * 4
    assert len(results("auricle-out")) == 4 * 9 + 1


def test_a_job_that_kills_its_process_or_has_a_bug_fails_alone():
    jobs = {"dies": partial(os._exit, 9), "bug": partial(int, "x"), "fine": partial(int, "7")}
    found = dict(Workers(2).finish(jobs))
    assert ("died" in found["dies"].error, "ValueError" in found["bug"].error) == (True, True)
    assert found["fine"].done == 7


def test_names_stay_plain_text(auricle):
    name = os.fsdecode(b"db/@SUM(1)<img src=x>\xff.csv")
    write(name, header="ecg <script>alert(1)</script>")
    assert auricle("run", "db", *QUICK)[0] == 0
    assert table()[0]["recording"] == "'@SUM(1)<img src=x>\N{REPLACEMENT CHARACTER}.csv"
    page = next(Path("auricle-out").glob("*.html")).read_text()
    assert ("<img src=x>" in page, "<script>alert" in page) == (False, False)
    assert "&lt;script&gt;alert" in page


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("a.csv a.beats.csv --out .", "a.beats.csv is an input"),
        ("a.csv summary.csv --out .", "summary.csv is an input"),
        ("a.csv --readings a.windows.csv --out .", "a.windows.csv is an input"),
        ("a.csv summary.csv --readings a.windows.csv", "--readings is for a single"),
        ("a.csv summary.csv --build other", "choose from published"),
        ("empty", "holds no recording"),
    ],
)
def test_refusals_write_nothing(auricle, command, message):
    write("a.csv", "a.beats.csv", "summary.csv")
    Path("a.windows.csv").write_text("t,hr\n1,70\n")
    Path("empty").mkdir()
    before = results(".")
    status, _, err = auricle("run", *command.split(), *QUICK)
    assert (status, message in err, results(".") == before) == (2, True, True)


def test_a_second_run_waits_for_the_folder(auricle):
    write("db/a.csv")
    first = FileLock(Path("out/.auricle/lock"), thread_local=False)
    (taking := threading.Thread(target=first.acquire)).start()
    taking.join()
    threading.Timer(1, first.release).start()
    status, _, err = auricle("run", "db", "--out", "out", *QUICK)
    assert (status, err[:23], first.is_locked) == (0, "Waiting for another run", False)


def test_a_records_files_may_be_links_to_anywhere(auricle):
    annotated("a")
    Path("links").mkdir()
    for ending in ("hea", "dat", "atr"):
        Path(f"links/a.{ending}").symlink_to(Path(f"db/a.{ending}").rename(ending).absolute())
    assert score(["links"], start_s=1, engine="golden")["gross"]["f1"] == 100


def annotated(*names):
    Path("db").mkdir()
    for number, name in enumerate(names):
        wfdb.wrsamp(name, 250, ["mV"], ["II"], ECG[:, np.newaxis], fmt=["16"], write_dir="db")
        marks = np.rint(250 * BODY.r_peaks_s[number:]).astype(int)
        wfdb.wrann(name, "atr", marks, ["N"] * len(marks), write_dir="db")


def test_scoring_goes_past_a_bad_record_and_resumes(auricle):
    annotated("a", "b", "c")
    Path("db/b.dat").write_bytes(b"")
    status, out, err = auricle("score", "db", "--start", 1, "--json", *QUICK)
    report = json.loads(out)
    assert (status, [each["record"] for each in report["failed"]], "b.hea" in err) == (
        2,
        ["b"],
        True,
    )
    assert report["gross"] == score(["db/a", "db/c"], start_s=1, engine="golden")["gross"]
    assert [row["record"] for row in table("auricle-out/scores.csv")] == ["a", "c", "b", "Gross"]
    _, again, err = auricle("score", "db", "--start", 1, "--json", *QUICK)
    assert (again, err[:6]) == (out, "2 of 3")
    with pytest.raises(AuricleError, match="no readable WFDB"):
        score(["db"], start_s=1, engine="golden")


def test_a_cluster_that_loses_a_worker_gives_the_same_results(auricle):
    annotated(*"abcd")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        address, state = cluster.scheduler_address, cluster.scheduler
        start = [COMMAND.with_name("dask"), "worker", address, "--no-nanny", "--no-dashboard"]
        start += ["--nthreads", "1", "--host", "127.0.0.1", "--name"]
        workers = {name: subprocess.Popen([*start, name]) for name in ("one", "two")}
        try:
            wait_for(lambda: len(state.workers) == 2)
            with subprocess.Popen([COMMAND, "run", "db", "--scheduler", address]) as process:
                wait_for(lambda: any(Path("auricle-out/.auricle").glob("*.json")))
                busy = next(each.name for each in list(state.workers.values()) if each.processing)
                workers[busy].kill()
            assert (process.returncode, len(state.workers)) == (0, 1)
            scored = auricle("score", "db", "--start", 1, "--scheduler", address)
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()
    assert auricle("run", "db", "--jobs", 1, "--out", "here")[0] == 0
    assert auricle("score", "db", "--start", 1, "--jobs", 1, "--out", "here")[:2] == scored[:2]
    assert results("auricle-out") == results("here")
