"""HTTP: the page, its requests, uploads, and the files that work leaves."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

from pydantic import ConfigDict, ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from chainsim.core.errors import InputError
from chainsim.core.section import describe
from chainsim.workbench import limits
from chainsim.workbench.actions import ACTIONS, WORK
from chainsim.workbench.desk import Desk
from chainsim.workbench.jobs import Job
from chainsim.workbench.page import page_and_policy


def app_of(desk: Desk) -> Starlette:
    app = Starlette(
        routes=[
            Route("/", _page),
            Route("/do/{name}", _act, methods=["POST"]),
            Route("/upload/{role}", _upload, methods=["POST"]),
            Route("/work/{name}", _start, methods=["POST"]),
            Route("/work/{name}/{job:int}/after/{seen:int}", _status),
            Route("/work/{name}/{job:int}/cancel", _cancel, methods=["POST"]),
            Route("/work/{name}/{job:int}/file", _file),
        ],
        exception_handlers={InputError: _refused, HTTPException: _refused},
    )
    app.state.desk = desk
    return app


def _answer(request: Request, content: Any, status: int = 200) -> Response:
    text = json.dumps(request.app.state.desk.tidied(content), allow_nan=False)
    return Response(text, status, media_type=JSONResponse.media_type)


def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _answer(request, {"error": error.detail}, error.status_code)
    return _answer(request, {"error": str(error)}, 400)


async def _body(request: Request, limit: int) -> bytes:
    refusal = HTTPException(413, f"this is past the workbench's limit of {limit // 10**6} MB")
    if int(request.headers.get("content-length", 0)) > limit:
        raise refusal
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > limit:
            raise refusal
    return bytes(body)


@cache
def _checking(function: Callable[..., Any]) -> Callable[..., Any]:
    return validate_call(config=ConfigDict(arbitrary_types_allowed=True, strict=True))(function)


def _call(request: Request, functions: Mapping[str, Callable[..., Any]], body: bytes) -> Any:
    if (function := functions.get(request.path_params["name"])) is None:
        raise HTTPException(404)
    try:
        keys = json.loads(body or "{}")
        json.dumps(keys, ensure_ascii=False).encode()  # half a character could never be saved
    except (ValueError, RecursionError):
        keys = None
    if not isinstance(keys, dict):
        raise InputError("a request should be one JSON object")
    try:
        return _checking(function)(request.app.state.desk, **keys)
    except ValidationError as error:
        raise InputError(describe(error)) from None


async def _at_desk(request: Request, do: Callable[[Desk], Any]) -> Response:
    """One request at a time. Where it has no answer of its own, that is the desk's new state."""

    def answered(desk: Desk) -> Response:
        with desk.lock:
            if (name := request.query_params.get("open")) in desk.cases:  # each tab has its own
                desk.open(name)
            return _answer(request, do(desk) or desk.shown())

    return await run_in_threadpool(answered, request.app.state.desk)


def _page(request: Request) -> Response:
    page, policy = page_and_policy()
    return HTMLResponse(page, headers={"Content-Security-Policy": policy})


async def _act(request: Request) -> Response:
    body = await _body(request, limits.REQUEST_BYTES)
    return await _at_desk(request, lambda _: _call(request, ACTIONS, body))


async def _upload(request: Request) -> Response:
    content = await _body(request, limits.UPLOAD_BYTES)

    def store(desk: Desk) -> None:
        role, name = request.path_params["role"], request.query_params.get("name", "")
        desk.intake = desk.intake.with_file(role, name, content)

    return await _at_desk(request, store)


async def _start(request: Request) -> Response:
    body = await _body(request, limits.REQUEST_BYTES)

    def start(desk: Desk) -> dict[str, int]:
        key, work = _call(request, WORK, body)
        return {"job": desk.lanes[request.path_params["name"]].start(key, work).number}

    return await _at_desk(request, start)


def _job(request: Request) -> Job:
    lane = request.app.state.desk.lanes.get(request.path_params["name"])
    job: Job | None = lane and lane.job
    if job is None or job.number != request.path_params["job"]:
        raise HTTPException(410, "a newer request has replaced this one")
    return job


def _status(request: Request) -> Response:
    return _answer(request, _job(request).status(request.path_params["seen"]))


def _cancel(request: Request) -> Response:
    _job(request).cancel()
    return _answer(request, {})


def _file(request: Request) -> Response:
    if (file := _job(request).file) is None:
        raise HTTPException(404)
    if request.path_params["name"] == "timeline":  # in a sandbox, it cannot act as the workbench
        return HTMLResponse(
            file.content, headers={"Content-Security-Policy": "sandbox allow-scripts"}
        )
    disposition = f"attachment; filename*=UTF-8''{quote(file.name)}"
    return Response(
        file.content, 200, {"Content-Disposition": disposition}, "application/octet-stream"
    )
