"""Where today's output departs from a release's. Additions are no departure."""

import math
from fnmatch import fnmatchcase
from typing import NamedTuple

_DUST = 1e-7


class Difference(NamedTuple):
    path: str
    what: str
    is_break: bool  # of a program, so that no correction can excuse it
    has_null: bool = False  # on one side


def differences(stored, now, tolerance=1e-6, path=""):
    if isinstance(stored, dict) and isinstance(now, dict):
        for key in stored.keys() - now.keys() - {"required"}:
            yield Difference(f"{path}{key}", "is gone", True)
        for key, value in now.items():
            if key in stored:
                yield from differences(stored[key], value, tolerance, f"{path}{key}.")
            elif _is_required(key, value) and _lists_arguments(path):
                yield Difference(f"{path}{key}", "is newly required", True)
    elif isinstance(stored, list) and isinstance(now, list):
        if len(stored) != len(now):
            yield Difference(f"{path}length", f"was {len(stored)}, and is {len(now)}", False)
        for place, pair in enumerate(zip(stored, now, strict=False)):
            yield from differences(*pair, tolerance, f"{path}{place}.")
    elif not _is_close(stored, now, tolerance):
        has_null = None in (stored, now)
        is_other_kind = not has_null and _kind(stored) != _kind(now)
        what = f"was {stored!r:.60}, and is {now!r:.60}"
        yield Difference(path[:-1], what, is_other_kind or path.endswith(".position."), has_null)


def _is_required(key, value):
    return key == "required" or (isinstance(value, dict) and "required" in value)


def _lists_arguments(path):
    return ".()." in path or (path.startswith("commands.") and path != "commands.")


def _kind(value):
    return float if type(value) is int else type(value)


def _is_close(stored, now, tolerance):
    if _kind(stored) is _kind(now) is float:
        # A solver's answer is close only on the scale of the whole, even where it is near 0.
        floor = _DUST if tolerance <= 1e-6 else tolerance
        return math.isclose(stored, now, rel_tol=tolerance, abs_tol=floor)
    return _kind(stored) is _kind(now) and stored == now


def excusing(corrections, case, difference):
    """The id and the pattern of each correction that covers a difference."""
    return {
        (correction["id"], pattern)
        for correction in corrections
        if not difference.is_break and any(fnmatchcase(case, x) for x in correction["cases"])
        for pattern in correction["paths"]
        if fnmatchcase(difference.path, pattern)
    }
