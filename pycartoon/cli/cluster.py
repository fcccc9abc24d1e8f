"""Connecting to a Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from pycartoon._errors import import_extra

_TIMEOUT = 10  # seconds


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    distributed = import_extra("dask", "--scheduler")
    for name in "distributed", "distributed.client":  # each failure gets our one line
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(
            f"{address}: no Dask scheduler answers there: start one with `dask scheduler`"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_TIMEOUT)
        except TimeoutError as error:
            raise OSError(
                f"{address}: the cluster has no workers: start one with `dask worker {address}`"
            ) from error
        yield client.get_executor(pure=False)
