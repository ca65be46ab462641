"""Where work runs: in this process, in local processes, or on a Dask cluster."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from chainsim.errors import InputError, PolicyError
from chainsim.plugins import account_of, is_built_in

T = TypeVar("T")

_CONNECT_SECONDS = 5
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """Runs calls elsewhere, a few ahead, and gives their results in order."""

    def __init__(self, submit: Callable[..., Any], size: int) -> None:
        self._submit, self._ahead = submit, 3 * size

    def map(self, function: Callable[..., T], calls: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        waiting: deque[Any] = deque()
        try:
            for arguments in calls:
                waiting.append(self._submit(function, *arguments))
                if len(waiting) >= self._ahead:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    # Unlike the standard pool, loky needs no __main__ guard in the user's script.
    from loky import BrokenProcessPool, get_reusable_executor

    executor = get_reusable_executor(workers, env=_ONE_THREAD)
    try:
        yield Pool(executor.submit, workers)
    except BrokenProcessPool as error:
        raise InputError("a worker died; it may have run out of memory, so use fewer") from error
    except KeyboardInterrupt:
        executor.shutdown(kill_workers=True)
        raise


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs the extra "dask": pip install ".[dask]"') from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=2 * _CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler at {address} has no workers; start `dask worker`"
            ) from None
        try:
            yield Pool(
                lambda *call: client.submit(*call, pure=False), sum(client.nthreads().values())
            )
        except dask.KilledWorker as error:
            raise InputError(f"the workers at {address} keep dying; see their logs") from error


def packed(work: object, plugins: Iterable[type]) -> bytes:
    """`work` as bytes that carry the plug-ins' code, so that workers need no files."""
    import cloudpickle

    names = {base.__module__ for kind in plugins for base in kind.__mro__ if not is_built_in(base)}
    names -= {"__main__", *sys.stdlib_module_names, *cloudpickle.list_registry_pickle_by_value()}
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        raise PolicyError(f"a plug-in cannot be sent to workers: {account_of(error)}") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
