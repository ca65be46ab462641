"""Users' own classes: loading their files, and finding them by name."""

import copy
import hashlib
import importlib.util
import inspect
import sys
import traceback
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from chainsim.core.errors import InputError, PolicyError, suggest
from chainsim.system.files import PathLike

T = TypeVar("T")

_signature = lru_cache(maxsize=64)(inspect.signature)
PLUGIN_FAULTS = (Exception, SystemExit)  # a plug-in may not end the program as if all were well


def is_built_in(kind: type) -> bool:
    return kind.__module__.startswith("chainsim.")


class Registry(Generic[T]):
    """Classes by name. A class defined again, as in a notebook, replaces its earlier self."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._classes: dict[str, type[T]] = {}

    def add(self, kind: type[T]) -> None:
        name = vars(kind).get("name") or (None if is_built_in(kind) else kind.__name__)
        if not name:
            return
        if self.has_built_in(name) and not getattr(self._classes[name], "gives_way", False):
            raise PolicyError(f"{name!r} is the name of a built-in {self._noun}; choose another")
        self._classes[name] = kind

    def has_built_in(self, name: str) -> bool:
        return name in self._classes and is_built_in(self._classes[name])

    def names(self) -> list[str]:
        return sorted(self._classes)

    def find(self, name: str) -> type[T]:
        if name not in self._classes:
            raise InputError(
                f"unknown {self._noun} {name!r}; {suggest(name, self._classes)} "
                "(your own needs --plugin FILE.py)"
            )
        return self._classes[name]

    def create(self, written: Any) -> T:
        """An instance from a name, a table with `kind`, a class, or an instance."""
        settings: dict[str, Any] = {}
        if isinstance(written, Mapping):
            settings = dict(written)
            written = settings.pop("kind", "")
        if isinstance(written, str):
            written = self.find(written)
        instance: T = self._construct(written, settings) if isinstance(written, type) else written
        return instance

    def _construct(self, kind: type, settings: dict[str, Any]) -> Any:
        parameters = _signature(kind).parameters
        takes_any = any(x.kind is x.VAR_KEYWORD for x in parameters.values())
        for key in settings:
            if key not in parameters and not takes_any:
                raise InputError(f"unknown key {key!r}; {suggest(key, parameters)}")
        for key, parameter in parameters.items():
            is_named = parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
            if is_named and parameter.default is parameter.empty and key not in settings:
                raise InputError(f"this {self._noun} needs the key `{key}`")
        try:
            return kind(**settings)
        except InputError:
            raise
        except PLUGIN_FAULTS as error:
            raise PolicyError(f"{kind.__name__} cannot be made: {account_of(error)}") from error


def own_copy(value: T) -> T:
    """A user's object as it is now, safe from what is later done to the original."""
    if is_built_in(type(value)) and not getattr(value, "keeps_state", False):
        return value
    try:
        return copy.deepcopy(value)
    except PLUGIN_FAULTS as error:
        raise PolicyError(
            f"each run needs its own copy of a policy, and one of {value!r:.60} "
            f"cannot be made: {account_of(error)}"
        ) from error


def account_of(error: BaseException) -> str:
    """An exception in a user's code, on one line, with its place."""
    frames = traceback.extract_tb(error.__traceback__)
    own = str(Path(__file__).parents[1])
    theirs = [x for x in frames if not x.filename.startswith((own, "<frozen"))]
    place = f" ({Path(theirs[0].filename).name}, line {theirs[0].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"


def load_plugin(path: PathLike) -> None:
    """Run a Python file, so that the classes that it defines can be named."""
    file = Path(path)
    name = "chainsim_plugin_" + hashlib.sha256(bytes(file.resolve())).hexdigest()[:12]
    spec = importlib.util.spec_from_file_location(name, file) if file.is_file() else None
    if spec is None or spec.loader is None:
        raise InputError(f"{file}: there is no such Python file")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except PLUGIN_FAULTS as error:
        del sys.modules[name]
        raise PolicyError(f"{file}: the plug-in failed to load: {account_of(error)}") from error
