"""Listening on loopback until the user stops it."""

import secrets
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import closing
from pathlib import Path

import uvicorn

from chainsim.core.errors import InputError
from chainsim.workbench.case import Case
from chainsim.workbench.desk import Desk
from chainsim.workbench.guard import Guard
from chainsim.workbench.handover import as_toml_text, unsaved
from chainsim.workbench.routes import app_of

_LOOPBACK = "127.0.0.1"


def serve(case: Case | None, port: int, opens_browser: bool) -> None:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {error.strerror}; leave --port out for a free one"
        ) from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    address = f"http://{_LOOPBACK}:{port}/?token={token}"
    sys.setswitchinterval(0.0005)  # a request gets its turn sooner while a simulation runs
    with (
        listener,
        tempfile.TemporaryDirectory(prefix="chainsim-") as scratch,
        closing(Desk(Path(scratch), case)) as desk,
    ):
        config = uvicorn.Config(
            Guard(app_of(desk), token, port),
            lifespan="off",
            ws="none",
            log_level="warning",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        print(address, flush=True)
        print("The workbench is at that address. Ctrl+C stops it.", file=sys.stderr)
        if opens_browser:  # one in a terminal would not return until it was closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            uvicorn.Server(config).run([listener])
        finally:
            _print_unsaved(desk)


def _print_unsaved(desk: Desk) -> None:
    for case in desk.cases.values():
        if variants := unsaved(case):
            lead = f"\nThese changes are not saved. To keep them, add to {case.origin.path.name}:"
            print(lead, as_toml_text(variants), sep="\n\n", file=sys.stderr)
