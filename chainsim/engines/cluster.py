"""A Dask cluster, which may lose its workers or its scheduler at any time."""

import logging
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from chainsim.core.errors import InputError, RunWarning
from chainsim.engines.workers import Pool

_CONNECT_SECONDS = 5
_POLL_SECONDS = 1
_PATIENCE_SECONDS = 60  # for a worker to come back, or a busy scheduler to answer


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs the extra "dask": pip install ".[dask]"') from None
    dask: Any = distributed
    with _quiet("distributed"):
        try:
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            cluster = _Cluster(client, address)
            yield Pool(cluster.submit, cluster.size(), cluster.result)
        except dask.KilledWorker as error:
            raise InputError(f"the workers at {address} keep dying; see their logs") from error
        finally:
            with suppress(OSError):
                client.close(timeout=_CONNECT_SECONDS)


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Dask logs a traceback for each broken connection, and the error raised says it once."""
    logger = logging.getLogger(name)
    own = [logger, logger.getChild("client")]
    levels = [x.level for x in own]
    for each in own:
        each.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for each, level in zip(own, levels, strict=True):
            each.setLevel(level)


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def size(self) -> int:
        deadline = time.monotonic() + 2 * _CONNECT_SECONDS
        while not (threads := self._threads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"the scheduler at {self._address} has no workers; start `dask worker`"
                )
            time.sleep(_POLL_SECONDS / 10)
        return threads

    def submit(self, *call: Any) -> Any:
        with self._connected():
            return self._client.submit(*call, pure=False)

    def result(self, future: Any) -> Any:
        deadline = None
        while True:
            # Fetching has a time limit too, since a result can be lost with its worker.
            with self._connected(), suppress(TimeoutError):
                return future.result(_PATIENCE_SECONDS if future.done() else _POLL_SECONDS)
            if self._threads():
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + _PATIENCE_SECONDS
                waiting = f"Waiting {_PATIENCE_SECONDS} seconds for one to join."
                text = f"The scheduler at {self._address} has lost its last worker. {waiting}"
                warnings.warn(text, RunWarning, stacklevel=2)
            elif time.monotonic() > deadline:
                raise InputError(
                    f"the scheduler at {self._address} lost its last worker, and none came back"
                )

    def _threads(self) -> int:
        client = self._client
        with self._connected():
            try:
                threads = client.sync(client.scheduler.ncores, callback_timeout=_PATIENCE_SECONDS)
            except TimeoutError:
                raise self._lost() from None
        return sum(threads.values())

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask raises many kinds of error for a lost scheduler, so go by the client's state."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise self._lost() from error

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}; start it and run again")
