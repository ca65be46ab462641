"""An open scenario, with the changes that are being tried on it and the variants kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import TypeAdapter, ValidationError

from chainsim.core import limits as file_limits
from chainsim.core.errors import InputError
from chainsim.core.section import describe
from chainsim.engines.model import Model
from chainsim.network.loading import network_of
from chainsim.network.variants import from_same_books
from chainsim.results.result import Result
from chainsim.scenario import storage
from chainsim.scenario.changes import as_paths
from chainsim.scenario.fields import Name
from chainsim.scenario.scenario import Scenario
from chainsim.tables import read_text
from chainsim.tables.key_text import inline
from chainsim.workbench import limits
from chainsim.workbench.differences import Change, changes_between
from chainsim.workbench.jobs import serial

CHANGED = "changed"  # what commands and downloads call the changes that have no name yet
# A change to one of these holds for the base too, or the two could not be set side by side.
_FRAME = ("periods", "period", "start", "seed", "warm_up")
Changes = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a scenario came from, and how a command would open it."""

    path: Path
    text: str  # as it was when opened
    is_users: bool
    plugins: Sequence[Path] = ()
    settings: Sequence[str] = ()
    number: int = field(default_factory=serial)

    @classmethod
    def of(cls, path: Path, *, is_users: bool = False, **flags: Any) -> Self:
        return cls(path, read_text(path, file_limits.SCENARIO_BYTES), is_users, **flags)

    @property
    def is_writable(self) -> bool:
        return self.is_users and not storage.is_in_run_folder(self.path)


@dataclass(frozen=True, eq=False)
class Case:
    """It never changes, so work under way keeps the case that it started with."""

    opened: Scenario
    base: Scenario  # the same, in the `frame`
    origin: Origin
    variants: Mapping[str, Changes]
    saved: frozenset[str]  # the variants that the scenario's file has
    frame: Changes = field(default_factory=dict)
    changes: Changes = field(default_factory=dict)
    base_runs: dict[int, Result] = field(default_factory=dict)  # by replications; shared
    changed_runs: dict[int, Result] = field(default_factory=dict)

    @classmethod
    def of(cls, base: Scenario, origin: Origin) -> Self:
        limits.check_size(network_of(base))
        variants = {name: as_paths(changes) for name, changes in base.variants.items()}
        return cls(base, base, origin, variants, frozenset(variants))

    @cached_property
    def key(self) -> str:
        """The same for cases that give the same figures."""
        return f"{self.origin.number} {inline(self.frame)} {inline(self.changes)}"

    @cached_property
    def written(self) -> Scenario:
        """With the changes, as a file would have it."""
        return self.base.replace(self.changes)

    @cached_property
    def changed(self) -> Scenario:
        """With the changes, and from the base's opening books, as a variant runs."""
        return from_same_books(self.base, self.changes) if self.changes else self.base

    @cached_property
    def listed(self) -> list[Change]:
        return changes_between(self.opened.to_dict(), self.written.to_dict())

    @property
    def every_variant(self) -> dict[str, Changes]:
        """Those kept, and the present changes unless they are one of those."""
        variants = dict(self.variants)
        if self.changes and self.changes not in variants.values():
            names = (CHANGED, *(f"{CHANGED} {n}" for n in range(2, len(variants) + 3)))
            variants[next(x for x in names if x not in variants)] = self.changes
        return variants

    def trying(self, changes: Changes) -> Self:
        """With these changes in place of the present ones. Raises if they cannot run."""
        case = replace(self, changes=dict(changes), changed_runs={})
        # Before anything is resolved, since resolving reads the files.
        if set(storage.named_files(case.written)) - set(storage.named_files(self.opened)):
            raise InputError("the workbench reads only the files that the scenario already names")
        limits.check_size(network_of(case.changed))
        Model.of(case.changed)
        return case

    def framed(self, frame: Changes) -> Self:
        if frame == self.frame:
            return self
        base = self.opened.replace(frame)
        limits.check_size(network_of(base))
        return replace(self, base=base, frame=frame, base_runs={}, changed_runs={})

    def _with_only(self, listed: Sequence[Change]) -> Self:
        case = self.framed({x.path: x.now for x in listed if x.path in _FRAME})
        return case.trying({x.path: x.now for x in listed if x.path not in _FRAME})

    def as_in(self, keys: dict[str, Any]) -> Self:
        """With the changes that give these keys."""
        return self._with_only(changes_between(self.opened.to_dict(), Scenario(**keys).to_dict()))

    def without(self, path: str) -> Self:
        return self._with_only([x for x in self.listed if x.path != path])

    def keeping(self, name: str) -> Self:
        if not self.changes:
            raise InputError("change something first")
        if name in self.variants:
            raise InputError(f"there is already a variant {name!r}; choose another name")
        if len(self.variants.keys() - self.saved) >= limits.VARIANTS:
            raise InputError(f"the workbench keeps up to {limits.VARIANTS} unsaved variants")
        try:
            TypeAdapter(Name).validate_python(name)
        except ValidationError as error:
            raise InputError(describe(error)) from None
        return replace(self, variants={**self.variants, name: self.changes})

    def dropping(self, name: str) -> Self:
        if name in self.saved:
            raise InputError(f"{name!r} is in the scenario's file; take it out there")
        return replace(self, variants={x: y for x, y in self.variants.items() if x != name})
