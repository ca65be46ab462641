"""Local processes, and what they share with a cluster: the pool, and work packed to travel."""

import io
import marshal
import os
import pickle
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from operator import methodcaller
from types import CodeType
from typing import Any, TypeVar

from chainsim.core.errors import InputError, PolicyError
from chainsim.system.plugins import account_of, is_built_in

T = TypeVar("T")

_WATCH_SECONDS = 0.5
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_RESULT = methodcaller("result")


class Pool:
    """Runs calls elsewhere, a few ahead, and gives their results in order."""

    def __init__(
        self, submit: Callable[..., Any], size: int, wait: Callable[[Any], Any] = _RESULT
    ) -> None:
        self._submit, self._ahead, self._wait = submit, 3 * size, wait

    def map(self, function: Callable[..., T], calls: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """What is still under way when the caller gives up is ended with the pool."""
        waiting: deque[Any] = deque()
        for arguments in calls:
            waiting.append(self._submit(function, *arguments))
            if len(waiting) >= self._ahead:
                yield self._wait(waiting.popleft())
        while waiting:
            yield self._wait(waiting.popleft())


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    # Unlike the standard pool, loky needs no __main__ guard in the user's script.
    from loky import BrokenProcessPool, get_reusable_executor

    executor = get_reusable_executor(
        workers, env=_ONE_THREAD, initializer=_end_with, initargs=(os.getpid(),)
    )
    try:
        yield Pool(executor.submit, workers)
    except BrokenProcessPool as error:
        raise InputError("a worker died; it may have run out of memory, so use fewer") from error
    except BaseException:
        executor.shutdown(kill_workers=True)
        raise


def _end_with(parent: int) -> None:
    """In a worker: do not outlive a parent that was killed with no chance to tidy up."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    if os.name == "posix":  # elsewhere a launcher can stand between the two
        threading.Thread(target=watch, daemon=True).start()


def packed(work: object, plugins: Iterable[type]) -> bytes:
    """`work` as bytes that carry the plug-ins' code, so that workers need no files."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, CodeType):  # cloudpickle drops the file name that errors cite
                return marshal.loads, (marshal.dumps(value),)
            return super().reducer_override(value)

    names = {base.__module__ for kind in plugins for base in kind.__mro__ if not is_built_in(base)}
    names -= {"__main__", *sys.stdlib_module_names, *cloudpickle.list_registry_pickle_by_value()}
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        Packer(buffer := io.BytesIO()).dump(work)
        return buffer.getvalue()
    except Exception as error:
        raise PolicyError(f"a plug-in cannot be sent to workers: {account_of(error)}") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


@lru_cache(maxsize=1)
def unpacked(work: bytes) -> Any:
    try:
        return pickle.loads(work)
    except (ImportError, AttributeError) as error:
        raise PolicyError(f"a worker lacks what a plug-in imports: {error}") from error
