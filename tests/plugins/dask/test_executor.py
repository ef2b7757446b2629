"""The Dask executor on real processes, all on loopback."""

import json
import os
import signal
import socket
import subprocess
from collections import Counter

import psutil
import pytest

from support.batch import finish, names, wait_until

system = pytest.importorskip("dask.system")

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def start_scheduler(desk):
    file = desk.folder / "scheduler.json"
    flags = [*LOOPBACK, "--port", "0", "--scheduler-file", file]
    process = desk.spawn("-m", "dask", "scheduler", *flags, **QUIET)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def start_worker(desk, address):
    flags = [*LOOPBACK, "--nthreads", "1", "--no-nanny", "--local-directory", desk.folder]
    return desk.spawn("-m", "dask", "worker", address, *flags, **QUIET)


def is_gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_cluster_that_loses_a_worker_gives_the_results_of_one_process(desk):
    from distributed import Client

    elsewhere = desk.folder / "client"  # so that `models` names nothing where the workers are
    model = elsewhere / "models" / "toy"
    model.mkdir(parents=True)
    (model / "card.json").write_text("{}")
    (model / "weights.txt").write_text("the client's weights")
    _, address = start_scheduler(desk)
    workers = {process.pid: process for process in (start_worker(desk, address) for _ in "ab")}
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    desk.write(24, t8="wait")
    models = ("--set", "pipeline.models=models")

    batch = desk.start("--scheduler", address, *models, cwd=elsewhere)
    workers[int(desk.reached("t8").pid)].kill()
    desk.go()

    assert finish(batch)[0] == 0
    assert sorted(desk.ids()) == sorted(names(24))
    assert desk.worked().count("t8") == 2
    starts = {(int(entry.pid), entry.instance) for entry in desk.diary()}
    assert sorted(pid for pid, _ in starts) == sorted(workers)  # each built its pipeline once
    assert desk.diary()[0].workers == "2"
    results = desk.results()
    assert all("the client's weights" in result["warnings"] for result in results)
    desk.out.unlink()
    assert desk.run(*models, cwd=elsewhere)[0] == 0
    assert desk.results() == results


def test_local_workers_get_the_cores_and_a_deadly_topic_fails_alone(desk):
    for name in ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        desk.environment.pop(name, None)
    desk.write(6, t1="die", t4="fail")

    code, errors = desk.run("--workers", "1")

    assert code == 1
    assert "4 done, 0 done earlier, 2 failed" in errors
    failures = {line["id"]: line["error"] for line in desk.lines() if "error" in line}
    assert "worker died" in failures["t1"]
    assert "as ordered" in failures["t4"]
    assert {entry.threads for entry in desk.diary()} == {str(system.CPU_COUNT)}


def test_a_worker_that_replaces_a_lost_one_gets_no_new_share_of_the_spending_cap(desk):
    desk.write(3, t1="die")
    llm = {"use": "openai", "model": "m", "base_url": "http://127.0.0.1:9/v1", "api_key": "dummy"}
    llm |= {"max_cost": 1, "input_price": 1, "output_price": 1}

    code, errors = desk.run("--workers", "1", *(f"--set=llm.{k}={v}" for k, v in llm.items()))

    assert code == 1
    assert "all of llm.max_cost was shared out" in errors
    assert len({entry.pid for entry in desk.diary()}) == 1


def test_real_models_on_workers_give_the_results_of_one_process(desk):
    reports = [
        "The ferry sank off Tarn on Monday, and 12 passengers were rescued by a trawler.",
        "A trawler saved 14 passengers after the Tarn ferry went down. It had left port at noon.",
        "The council closed the pool on Friday because its roof leaked.",
        "The pool shut on Friday. Its roof had been leaking, the council said.",
    ]
    desk.write_lines({"id": n, "documents": reports[n : n + 2]} for n in (0, 2))
    desk.config.write_text("[pipeline]\ncache = false")

    assert desk.run("--preset", "fast", "--workers", "2")[0] == 0
    on_workers = desk.results()
    desk.out.unlink()
    assert desk.run("--preset", "fast")[0] == 0

    assert desk.results() == on_workers
    assert all(result["counts"]["nli_pairs_computed"] for result in on_workers)


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_local_workers_end_with_the_command(desk, blow):
    desk.write(40, **{f"t{number}": "wait" for number in range(4, 40)})
    batch = desk.start("--workers", "2")
    waiting = wait_until(
        lambda: len(pids := {e.pid for e in desk.diary() if e.topic not in names(4)}) == 2 and pids
    )
    (os.killpg if blow == signal.SIGINT else os.kill)(batch.pid, blow)
    finish(batch)
    wait_until(lambda: all(map(is_gone, waiting)))
    kept = desk.ids()
    desk.go()

    assert desk.run()[0] == 0  # the executor is no part of the fingerprint
    assert sorted(desk.ids()) == sorted(names(40))
    assert all(Counter(desk.worked())[name] == 1 for name in kept)


def test_a_cluster_that_cannot_go_on_says_why(desk):
    desk.write(4, t2="stop")
    scheduler, address = start_scheduler(desk)
    code, errors = desk.run("--scheduler", address, "--set", "executor.wait_seconds=0.5")
    assert code == 1
    assert "has had no worker" in errors

    start_worker(desk, address)
    code, errors = desk.run("--scheduler", address)
    assert code == 1
    assert "Error: The server is down." in errors

    desk.out.unlink()
    desk.write(9, t8="wait")
    batch = desk.start("--scheduler", address, "--set", "executor.connect_seconds=3")
    desk.reached("t8")
    scheduler.kill()
    code, errors = finish(batch)
    assert code == 1
    assert "scheduler was lost" in errors


@pytest.mark.parametrize(
    ("address", "listening"),
    [
        ("tcp://127.0.0.1:{port}", False),
        ("tcp://127.0.0.1:{port}", True),
        ("http://127.0.0.1:{port}/status", True),
        ("tls://127.0.0.1:{port}", True),
    ],
    ids=["nothing there", "another kind of server", "the dashboard's URL", "no certificates"],
)
def test_an_address_with_no_scheduler_is_an_error(desk, address, listening):
    desk.write(1)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        if listening:
            unanswered.listen()
        address = address.format(port=unanswered.getsockname()[1])
        code, errors = desk.run("--scheduler", address, "--set", "executor.connect_seconds=0.3")
    assert code == 1
    assert f"Cannot reach a Dask scheduler at {address}" in errors
