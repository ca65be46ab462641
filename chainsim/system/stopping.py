"""Being told to stop, as by `kill` or a closed terminal, and tidying up first."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class _Stopped(BaseException):
    """Not a SystemExit, which inside a plug-in counts as that plug-in's fault."""


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """A signal that would end the process on the spot ends it by way of every `finally`.

    One that the program already handles or ignores is left to it.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [x for x in _SIGNALS if is_main and signal.getsignal(x) == signal.SIG_DFL]
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second must not cut the tidying short
            raise _Stopped

    try:
        for number in taken:
            signal.signal(number, stop)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            raise SystemExit(128 + received[0])
