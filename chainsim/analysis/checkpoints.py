"""A sweep's finished points on disk, each under a key made of all that it depends on."""

import hashlib
import inspect
import json
import marshal
from functools import lru_cache
from pathlib import Path
from typing import Any

from chainsim.engines.model import Model
from chainsim.errors import InputError
from chainsim.files import PathLike, replacing
from chainsim.plugins import is_built_in
from chainsim.results.estimates import Estimate
from chainsim.scenario.scenario import Scenario, folder_of
from chainsim.scenario.storage import with_files
from chainsim.version import __version__

Firms = dict[str, dict[str, Estimate]]


class Checkpoints:
    """With no `out`, nothing is kept."""

    def __init__(self, out: PathLike | None, settings: list[Any]) -> None:
        self.table: Path | None = None
        self._settings = settings
        self._digest = lru_cache(lambda path: hashlib.sha256(path.read_bytes()).hexdigest())
        if out is None:
            return
        is_file = Path(out).suffix.lower() == ".csv"
        if not is_file and Path(out).is_file():
            raise InputError(f"{out} is a file; give a folder, or a name that ends in .csv")
        self.table = Path(out) if is_file else Path(out) / "sweep.csv"
        self._folder = self.table.with_suffix(".points")

    def key(self, scenario: Scenario, model: Model) -> str | None:
        if self.table is None:
            return None
        keys = with_files(scenario.to_dict(), lambda x: self._digest(folder_of(scenario) / x))
        kinds = {type(plan.policy) for plan in model.plans.values()}
        code = sorted(_source(kind) for kind in kinds if not is_built_in(kind))
        text = json.dumps([__version__, self._settings, keys, code], sort_keys=True, default=_state)
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    def read(self, key: str) -> tuple[int, Firms] | None:
        """A finished point. One that is missing or damaged is simply run again."""
        if self.table is None:
            return None
        try:
            count, firms = json.loads((self._folder / f"{key}.json").read_bytes())
            return count, {x: {k: Estimate(*v) for k, v in y.items()} for x, y in firms.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return None

    def write(self, key: str, replications: int, firms: Firms) -> None:
        if self.table is not None:
            with replacing(self._folder / f"{key}.json") as draft:
                draft.write_text(json.dumps([replications, firms]), encoding="utf-8")


def _state(value: Any) -> str:
    """A date, or a policy object by its class and its attributes."""
    if isinstance(value, type) or not hasattr(value, "__dict__"):
        return repr(value)
    return f"{type(value).__name__}{vars(value)}"


def _source(kind: Any) -> str:
    """A plug-in's file, or its compiled `order` where it has no file."""
    try:
        return Path(inspect.getfile(kind)).read_text(encoding="utf-8", errors="replace")
    except (OSError, TypeError):
        return marshal.dumps(kind.order.__code__).hex()
