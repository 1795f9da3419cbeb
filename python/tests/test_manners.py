"""Signals, threads, `fork`, progress, and what an import brings in."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import spanflow
from support import TRIANGLE, naive_greedy, random_columns


def caught_signals():
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    masks = [int(line.split()[1], 16) & (2**31 - 1) for line in lines if "SigCgt" in line]
    return masks, signal.getsignal(signal.SIGINT)


def long_build():
    columns = random_columns(1, 20_000, 1_000_000)[:2]
    return lambda **options: spanflow.detours(columns, 3, **options)


def long_queries():
    line = np.arange(100_000)
    oracle = spanflow.Oracle((line[:-1], line[1:]), algorithm="clusters", index=False)
    return lambda **options: oracle.distance(line, line[::-1], **options)


@pytest.mark.parametrize("prepare", [long_build, long_queries])
def test_ctrl_c_ends_a_call_that_another_thread_outruns(prepare):
    """The signal comes from a Python thread, which runs only because the GIL is free."""
    call, before, seen = prepare(), caught_signals(), {}
    is_running = threading.Event()

    def interrupt():
        is_running.wait(30)
        time.sleep(0.3)
        seen.update(signals=caught_signals(), at=time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    (thread := threading.Thread(target=interrupt)).start()
    with pytest.raises(KeyboardInterrupt):
        call(progress=lambda *_: is_running.set())
    # Left alone it takes minutes. `bench/run python` measures the delay.
    assert time.monotonic() - seen["at"] < 10
    thread.join()
    assert seen["signals"] == before
    assert spanflow.spanner_mask(TRIANGLE, 2).sum() == 2


def test_an_exception_from_progress_ends_the_call_and_spoils_nothing(tmp_path):
    def refuse(phase, fraction):
        raise LookupError(phase)

    oracle = spanflow.Oracle(TRIANGLE, 2)
    with pytest.raises(LookupError, match="answering"):
        oracle.distances(progress=refuse)
    assert (oracle.distance(0, 2), oracle.distances(0)[2]) == (7, 7)

    (tmp_path / "in.txt").write_text("1 2\n")
    edges = spanflow.read(tmp_path / "in.txt")
    with pytest.raises(LookupError, match="writing"):
        edges.write(tmp_path / "out.txt", progress=refuse)
    edges.write(tmp_path / "again.txt")
    assert (tmp_path / "again.txt").read_text() == "1 2\n"


def test_several_threads_at_once():
    columns = random_columns(1)
    oracle = spanflow.Oracle(columns, 2)
    rows, mask = oracle.distances(), naive_greedy(columns, 2)

    def work(source):
        singly = [oracle.distance(source, target) for target in oracle.vertices]
        assert singly == oracle.distances(source).tolist() == rows[source].tolist()
        return spanflow.spanner_mask(columns, 2).tolist()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(24))) == [mask.tolist()] * 24


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_fork_while_another_thread_is_in_a_call():
    columns = random_columns(1)
    oracle, stop = spanflow.Oracle(columns, 2), threading.Event()

    def work():
        return spanflow.spanner_mask(columns, 2).tolist(), oracle.distances().tolist()

    def keep_working():
        while not stop.is_set():
            work()

    context, expected = multiprocessing.get_context("fork"), work()
    (thread := threading.Thread(target=keep_working)).start()
    try:
        for _ in range(8):
            child = context.Process(target=lambda: os._exit(work() != expected), daemon=True)
            child.start()
            child.join(30)
            assert child.exitcode == 0
    finally:
        stop.set()
        thread.join()


def test_a_bar_in_a_terminal(capfd):
    spanflow.spanner(TRIANGLE, 2)
    assert capfd.readouterr() == ("", "")
    spanflow.spanner(TRIANGLE, 2, progress=True)
    out, err = capfd.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert f"\rbuilding  [{'#' * 30}] 100%" in err


def test_a_bar_in_a_notebook(capfd, monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setattr(InteractiveShell.instance(), "kernel", object(), raising=False)
    try:
        with capture_output() as shown:
            spanflow.spanner(TRIANGLE, 2, progress=True)
    finally:
        InteractiveShell.clear_instance()
    first, *later = shown.outputs
    assert later and all(out.update and out.transient == first.transient for out in later)
    assert later[-1].data["text/html"].startswith('<progress value="1.000">')
    assert (shown.stderr, capfd.readouterr().err) == ("", "")


def test_imports_are_few():
    code = """if True:
        import sys, spanflow.__main__, spanflow._backend_info
        assert "numpy" not in sys.modules
        spanflow.spanner(([0], [1]))
        others = {"networkx", "igraph", "scipy", "pandas", "polars", "pyarrow", "typing_extensions"}
        assert not others & set(sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
