"""Runs a batch on Dask workers: on this machine, or on a cluster that is already running."""

from attrs import field, frozen, validators

from cams_core import Component, hookimpl
from cams_core.protocols import Executor


@frozen
class DaskOptions:
    workers: int | None = field(default=None, validator=validators.optional(validators.ge(1)))
    """Processes to start here, by default up to 4. With `scheduler`: how many it will have."""
    scheduler: str | None = None
    """The address of a running scheduler, such as "tcp://10.0.0.1:8786"."""
    connect_seconds: float = field(default=15, validator=validators.gt(0))
    """How long to try to reach the scheduler."""
    wait_seconds: float = field(default=600, validator=validators.gt(0))
    """How long to wait while the cluster has no worker at all."""


def _executor(options: DaskOptions) -> Executor:
    from cams_dask.executor import DaskExecutor

    return DaskExecutor(options)


@hookimpl
def cams_executors() -> list[Component]:
    summary = "Dask workers: --workers N here, or --scheduler ADDRESS."
    return [Component("dask", _executor, summary, DaskOptions, ("distributed",), "dask")]
