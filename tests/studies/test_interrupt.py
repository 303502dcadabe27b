"""Ctrl-C, sent as a terminal sends it: to the command and all its workers."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from pyport._support.progress import Progress
from tests.studies import tasks

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")


def test_ctrl_c_stops_the_workers_and_prints_what_had_finished():
    ours, theirs = os.openpty()
    words = ["simulate", "--replicates", "1000000", "--jobs", "2", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "pyport", *words],
        stdout=subprocess.PIPE,
        stderr=theirs,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        try:
            os.close(theirs)
            shown = b""
            while b"simulating [" not in shown:  # the bar appears once some work has finished
                shown += os.read(ours, 1000)
            workers = psutil.Process(command.pid).children()
            os.killpg(command.pid, signal.SIGINT)
            out, _ = command.communicate(timeout=60)
        finally:
            command.kill()
    with suppress(OSError):  # a closed terminal with nothing left to read
        shown += os.read(ours, 100_000)
    os.close(ours)
    document = json.loads(out)
    assert (command.returncode, document["partial"]) == (130, True)
    assert 0 < document["studies"][0]["replicates"] < 1_000_000
    assert b"Traceback" not in shown
    assert len(workers) >= 2
    deadline = time.monotonic() + 30
    while any(map(tasks.is_alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(tasks.is_alive, workers))


@pytest.fixture
def interrupt_after(monkeypatch):
    def arrange(replicates):
        done = []

        def advance(_, steps):
            done.append(steps)
            if sum(done) >= replicates:
                raise KeyboardInterrupt

        monkeypatch.setattr(Progress, "advance", advance)

    return arrange


def test_an_interrupted_audit_judges_only_finished_studies(censlope, interrupt_after, tmp_path):
    words = ["reproduce", "durongwatana", "--replicates", 4, "--jobs", 1]
    words += ["--table", "3.2", "--table", "I", "--table", "II"]
    whole = json.loads(censlope(*words, "--json").out)
    interrupt_after(6)
    done = censlope(*words, "--json")
    partial = json.loads(done.out)
    assert (done.code, partial["partial"], partial["unfinished"]) == (130, True, 40)
    assert partial["claims"] == [one for one in whole["claims"] if one["table"] != "Table II"]
    interrupt_after(1)
    assert "PARTIAL" in censlope(*words, "--html", tmp_path / "a.html").out
    assert "PARTIAL" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_an_interrupted_simulation_says_how_far_it_got(censlope, interrupt_after):
    interrupt_after(3)
    done = censlope("simulate", "--n", "8,9", "--replicates", 8, "--jobs", 1)
    assert done.code == 130
    assert done.out.startswith("PARTIAL: interrupted after 3 of 16 replicates.")
    assert "n = 9" not in done.out
