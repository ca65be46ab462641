"""A digest of all that a policy's orders can depend on, where that can be known.

It covers the object, its classes, their code, and every global and closed-over value that the code
names, in full. Code that can reach anything else, such as a file, the clock or a random stream,
has no fingerprint. The doubt always goes that way.
"""

import dis
import hashlib
import pickle
import re
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
import scipy

import chainsim.version

# What these do follows from their arguments and their version, but for the names below.
_PURE_PACKAGE = re.compile(
    r"_?(abc|bisect|builtins|chainsim|cmath|collections|copy|copyreg|dataclasses|decimal|enum"
    r"|fractions|functools|heapq|itertools|math|numpy|operator|scipy|statistics|types|typing)\b"
)
_IMPURE_BUILTIN = re.compile("open|input|eval|exec|globals|getattr|__import__|id|hash")
_IMPURE_NAME = re.compile(
    r"\b(load|load_run|loadtxt|genfromtxt|fromfile|fromregex|memmap|open_memmap|DataSource|io"
    r"|datasets|random|rvs|sample|samples|qmc|empty|empty_like|sys|os|attrgetter|methodcaller"
    r"|__globals__|__builtins__|__subclasses__)\b"
)
_HIDING_STATE = ("__getstate__", "__reduce__", "__reduce_ex__", "__deepcopy__")
_BOOKKEEPING = re.compile(
    r"_abc_impl|__(dict|weakref|module|annotat\w+|slotnames|firstlineno|abstractmethods"
    r"|dataclass_\w+|orig_bases|repr|hash)__"
)


class UnknowableError(Exception):
    """Its text names what the policy uses that no fingerprint can cover."""


def fingerprint(policy: object) -> str:
    digest = hashlib.sha256()
    try:
        _Walker(SimpleNamespace(write=digest.update), protocol=4).dump(policy)
    except UnknowableError:
        raise
    except Exception as error:
        raise UnknowableError(f"something that cannot be inspected ({error})") from error
    return digest.hexdigest()


@cache
def software() -> list[str]:
    """What computes a result. Chainsim's code counts, since it can change between versions."""
    digest = hashlib.sha256()
    for file in sorted(Path(chainsim.version.__file__).parent.rglob("*.py")):
        digest.update(file.read_bytes())
    versions = chainsim.version.__version__, np.__version__, scipy.__version__, sys.version
    return [digest.hexdigest(), *versions]


def _node(*label: object) -> None:
    """Stands in the pickle, which is never loaded, for what is taken apart here."""


class _Walker(pickle.Pickler):
    """Pickle already walks any data, cycles included. This makes it walk code as well."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            return _by_name(value.__name__, "")
        if isinstance(value, FunctionType):
            home = value.__globals__.get("__name__", "")
            if value is _node:
                return NotImplemented
            if _is_pure(home) and not value.__closure__:
                return _by_name(home, value.__qualname__)
            return _node, (), _function_parts(value)
        if isinstance(value, type):
            if _is_pure(value.__module__) and _is_importable(value):
                _by_name(value.__module__, value.__name__)
                return NotImplemented
            return _node, (value.__qualname__,), _class_parts(value)
        if (parts := _wrapped_parts(value)) is not None:
            return _node, (type(value).__name__,), parts
        if isinstance(value, np.ufunc):
            homes = (x for x in ("numpy", "scipy.special") if _is_in(x, value))
            return _by_name(next(homes, ""), value.__name__)
        reduced = value.__reduce_ex__(4)
        if isinstance(reduced, str):  # one of a kind, such as a function written in C
            home = getattr(value, "__module__", None) or type(value).__module__
            return _by_name(home, reduced)
        return NotImplemented if getattr(value, "__self__", None) is None else _bound(value)


def _bound(method: Any) -> Any:
    return _node, (method.__name__,), [method.__self__, getattr(method, "__func__", None)]


def _is_pure(module: str) -> bool:
    return bool(_PURE_PACKAGE.match(module))


def _is_importable(kind: type) -> bool:
    """A class made by a library on a user's behalf can bear that library's name."""
    return kind.__module__ == "builtins" or _is_in(kind.__module__, kind)


def _is_in(module: str, value: Any) -> bool:
    return getattr(sys.modules.get(module), value.__name__, None) is value


def _by_name(module: str, name: str) -> Any:
    path = f"{module}.{name}".strip(".")
    is_impure = _IMPURE_NAME.search(path) or _IMPURE_BUILTIN.fullmatch(name)
    if is_impure or path == "builtins" or not _is_pure(module):
        raise UnknowableError(f"`{path}`")
    return _node, (path,)


def _class_parts(kind: type) -> list[Any]:
    if kind.__module__.partition(".")[0] in sys.stdlib_module_names and _is_importable(kind):
        raise UnknowableError(f"`{kind.__module__}.{kind.__name__}`")
    if hiding := [name for name in _HIDING_STATE if name in vars(kind)]:
        raise UnknowableError(f"`{kind.__name__}.{hiding[0]}`")
    own = {name: part for name, part in vars(kind).items() if not _BOOKKEEPING.fullmatch(name)}
    return [type(kind), kind.__bases__, own]


def _function_parts(function: FunctionType) -> list[Any]:
    named = {}
    for step in _steps(function.__code__):
        name = step.argval
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            if name in function.__globals__:
                named[name] = function.__globals__[name]
            elif _IMPURE_BUILTIN.fullmatch(name):
                raise UnknowableError(f"`{name}`")
        elif step.opname == "IMPORT_NAME":
            _by_name(name, "")
        elif step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
            raise UnknowableError(f"`global {name}`")
        elif step.opcode in dis.hasname and _IMPURE_NAME.fullmatch(name):
            raise UnknowableError(f"`{name}`")
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, named, cells, defaults, vars(function)]


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _steps(constant)


def _wrapped_parts(value: Any) -> list[Any] | None:
    """What pickle refuses to look into. Where code stands in its file does not matter."""
    match value:
        case CodeType():
            arguments = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
            body = value.co_code, value.co_exceptiontable, value.co_consts, value.co_flags
            return [arguments, names, body]
        case property():
            return [value.fget, value.fset, value.fdel]
        case staticmethod() | classmethod():
            return [value.__func__]
        case cached_property():
            return [value.func]
        case MappingProxyType():
            return [dict(value)]
    return None
