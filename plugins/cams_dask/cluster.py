"""Gives a Dask client, of a cluster that it starts here or of one that is running."""

import asyncio
import logging
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, Security, rpc
from distributed.utils import silence_logging_cmgr

from cams_core import BackendUnavailableError
from cams_dask import DaskOptions

_DEFAULT_WORKERS = 4
"""Each holds its own models, so one a core could exhaust a large machine's memory."""
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")
# Ctrl-C reaches the whole process group. The client stops the workers, without their tracebacks.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"


@contextmanager
def _environment_kept() -> Iterator[None]:
    """Dask sets its workers' variables in this process, and leaves them set."""
    before = dict(os.environ)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    share = os.environ.get("OMP_NUM_THREADS") or str(max(CPU_COUNT // workers, 1))
    threads = {name: os.environ.get(name, share) for name in _THREAD_VARIABLES}
    settings = {
        "distributed.nanny.pre-spawn-environ": threads,
        "distributed.scheduler.allowed-failures": 1,
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
        "distributed.worker.profile.enabled": False,
        "distributed.worker.daemon": False,  # backends such as vLLM start processes of their own
    }
    with (
        _environment_kept(),
        dask.config.set(settings),
        TemporaryDirectory(prefix="cams-dask-") as scratch,
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            security=True,  # without keys, any user of this machine could run code on the workers
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            memory_limit=0,  # models cannot be spilled, so a worker that paused would never go on
            local_directory=scratch,
            preload=[_IGNORE_CTRL_C],
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        yield cluster


async def _greet(address: str, seconds: float) -> None:
    """A `Client` would hang on a malformed address, or on a port such as the dashboard's."""
    keys = Security().get_connection_args("client")
    async with rpc(address, timeout=seconds, connection_args=keys) as peer:
        identity = await asyncio.wait_for(peer.identity(), seconds)
    if identity["type"] != "Scheduler":
        raise ValueError(f"it is a {identity['type'].lower()}")


def _client_of(address: str, seconds: float) -> Any:
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has a loop already
            thread.submit(asyncio.run, _greet(address, seconds)).result()
        return Client(address, timeout=seconds, set_as_default=False)
    except Exception as error:
        reason = str(error).rstrip(".") or f"no answer in {seconds:g} s"
        raise BackendUnavailableError(
            f"Cannot reach a Dask scheduler at {address}: {reason}. Check that `dask scheduler` "
            "is running, and give the address that it prints, such as tcp://10.0.0.1:8786."
        ) from error


@contextmanager
def connect(options: DaskOptions) -> Iterator[Any]:
    # Dask logs a traceback for each lost connection. The executor says what matters in a line.
    with silence_logging_cmgr(logging.CRITICAL):
        if options.scheduler is not None:
            with _client_of(options.scheduler, options.connect_seconds) as client:
                yield client
        else:
            with (
                _local_cluster(options.workers or min(CPU_COUNT, _DEFAULT_WORKERS)) as cluster,
                Client(cluster, set_as_default=False) as client,
            ):
                yield client
