"""Long work: one thread for each kind, in which a newer request replaces an older one."""

import itertools
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from chainsim.core.errors import InputError
from chainsim.engines.runner import Progress
from chainsim.workbench import limits

Found = dict[str, Any]
serial = itertools.count(1).__next__  # tells the page one job, game or set of files from another
_PATIENCE = 0.25  # seconds that a question about a job waits for news
_FIRST_LOOK, _GROWTH = 20, 10


class _Cancelled(BaseException):
    """No Exception, which inside a plug-in would count as that plug-in's fault."""


class File(NamedTuple):
    name: str
    content: bytes


class Job:
    def __init__(self, key: object) -> None:
        self.key, self.number = key, serial()
        self.file: File | None = None
        self._state, self._doing, self._share = "running", "Starting", 0.0
        self._found: Found | None = None
        self._error: str | None = None
        self._version, self._news = 0, threading.Condition()
        self._deadline = time.monotonic() + limits.SECONDS

    @property
    def is_alive(self) -> bool:
        """Whether it has given its result, or still will."""
        return self._state in ("running", "done")

    def doing(self, what: str) -> Progress:
        """Say what comes next. The function that it returns raises once the job is to stop."""
        self._doing = what

        def progress(done: float, expected: float) -> None:
            if self._state != "running":
                raise _Cancelled
            if time.monotonic() > self._deadline:
                raise InputError(
                    f"this took more than the workbench's limit of {limits.SECONDS // 60} minutes; "
                    "ask for fewer futures, or use the command"
                )
            self._share = done / expected if expected else 0.0

        progress(0, 1)
        return progress

    def cancel(self) -> None:
        self._tell("cancelled")

    def run(self, work: "Work") -> None:
        try:
            self.doing("Starting")
            for found in work(self):
                self._tell("running", found=found)
            self._tell("done")
        except _Cancelled:
            pass
        except InputError as error:
            self._tell("failed", error=str(error))
        except MemoryError:
            self._tell("failed", error="there is not enough memory; ask for fewer futures")
        except Exception:
            logging.getLogger(__name__).exception("A fault in chainsim")
            self._tell("failed", error="chainsim met a fault; its terminal has the details")

    def _tell(self, state: str, found: Found | None = None, error: str | None = None) -> None:
        with self._news:
            if self._state == "running":
                self._state, self._found, self._error = state, found or self._found, error
                self._version += 1
                self._news.notify_all()

    def status(self, seen: int) -> Found:
        """What was found is left out unless it is newer than the version `seen`."""
        with self._news:
            self._news.wait_for(lambda: self._version > seen, _PATIENCE)
            return {
                "job": self.number,
                "state": self._state,
                "doing": self._doing,
                "share": self._share,
                "version": self._version,
                "found": self._found if self._version > seen else None,
                "error": self._error,
            }


Work = Callable[[Job], Iterator[Found]]  # each result takes the place of the last


class Lane:
    def __init__(self) -> None:
        self.job: Job | None = None
        self._thread, self._lock = ThreadPoolExecutor(1), threading.Lock()

    def start(self, key: object, work: Work) -> Job:
        """The same `key` again, as after a reload, joins the job that has it."""
        with self._lock:
            if self.job is None or self.job.key != key or not self.job.is_alive:
                self.cancel()
                self.job = Job(key)
                self._thread.submit(self.job.run, work)
            return self.job

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown()


def stages(replications: int) -> list[int]:
    """Counts that sharpen a first look, each long enough to be worth the wait."""
    counts = [replications]
    while counts[0] >= 2 * _FIRST_LOOK:
        counts.insert(0, max(counts[0] // _GROWTH, _FIRST_LOOK))
    return counts[:1] + [x for x in counts[1:] if x > 5 * _FIRST_LOOK or x == replications]
