"""Against a real `dask scheduler` and two `dask worker` processes, on loopback."""

import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import lfrps
from lfrps import parallel

pytestmark = pytest.mark.slow
SETTING = "lfrg", 0.3, 0.8, 0.8, 100


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path):
    address = free_address()

    def dask(*arguments):
        quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        line = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", *quiet]
        return subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", address.split(":")[-1])]
    processes += [
        dask("worker", address, "--nthreads", "1", "--no-nanny", "--name", name) for name in "12"
    ]
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_numbers_even_if_a_worker_is_killed(
    cluster, days, command, tmp_path
):
    address, client, processes = cluster
    null, full = lfrps.fit(days, "eg"), lfrps.fit(days)
    there, here = (
        lfrps.lr_test(null, full, bootstrap=60, seed=0, scheduler=s) for s in (address, None)
    )
    assert np.array_equal(there.replicates, here.replicates)
    pd.testing.assert_frame_equal(
        full.gof(60, 0, scheduler=address), full.gof(60, 0), check_exact=True
    )
    for folder, where in (("there", ["--scheduler", address]), ("here", [])):
        command("verify", "--reps", 10, "--out", tmp_path / folder, *where)
    assert (tmp_path / "there/audit.csv").read_text() == (tmp_path / "here/audit.csv").read_text()

    victim = next(
        key for key, info in client.scheduler_info()["workers"].items() if str(info["name"]) == "1"
    )
    with ThreadPoolExecutor() as pool:
        running = pool.submit(lfrps.simulate, *SETTING, reps=12_000, scheduler=address)
        while not client.processing()[victim]:
            assert not running.done()
            time.sleep(0.01)
        processes[1].kill()
        assert not running.done()
        survived = running.result(timeout=600)
    pd.testing.assert_frame_equal(survived, lfrps.simulate(*SETTING, reps=12_000), check_exact=True)


def test_a_single_thread_does_the_work_and_its_loss_is_told(cluster, monkeypatch, capsys):
    address, client, (_, first, second) = cluster
    first.kill()
    while len(client.nthreads()) > 1:
        time.sleep(0.05)
    assert parallel.run(os.getpid, [()] * 3, scheduler=address) == [second.pid] * 3
    monkeypatch.setattr(parallel, "_PATIENCE", 1)
    with pytest.raises(RuntimeError, match="lost its last worker"):
        parallel.run(os._exit, [(1,)], scheduler=address)
    assert "no worker left" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [["verify"], ["build"]])
def test_a_lost_scheduler_is_one_line(cluster, command, copy, shrink, arguments):
    address, client, (scheduler, *_) = cluster
    shrink(copy, "import lfrps\nlfrps.simulate('lfrg', 1, 1, 0.5, 200, reps=10**5)")
    with ThreadPoolExecutor() as pool:
        running = pool.submit(command, *arguments, "--scheduler", address, root=copy, cwd=copy)
        while not any(client.processing().values()):
            assert not running.done(), running.result().stderr
            time.sleep(0.05)
        client.close()
        scheduler.kill()
        done = running.result()
    assert done.returncode == 1 and "was lost during the run" in done.stderr, done.stderr
    assert "Traceback" not in done.stderr, done.stderr


def test_nothing_listening(command, tmp_path):
    with pytest.raises(ValueError, match="no Dask scheduler answers"):
        lfrps.simulate(*SETTING, reps=10, scheduler=free_address())
    done = command("build", "--scheduler", free_address(), "--out", tmp_path / "out")
    assert done.returncode == 2 and "no Dask scheduler answers" in done.stderr
    assert "Traceback" not in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_backend_of_the_users_choice_gives_the_same_numbers(days):
    fit = lfrps.fit(days, "eg")
    with joblib.parallel_config(backend="multiprocessing"):
        chosen = fit.gof(60, seed=0, jobs=2)
    pd.testing.assert_frame_equal(chosen, fit.gof(60, seed=0))
