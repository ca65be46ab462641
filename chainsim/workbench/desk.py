"""All that one user has open. It lives in the server, so a reload loses nothing."""

import os
import re
import threading
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import chainsim
from chainsim.core.errors import InputError
from chainsim.network.loading import network_of
from chainsim.pictures.animation.page import horizon
from chainsim.pictures.layout import columns_of, positions, role_of
from chainsim.scenario.changes import LISTED
from chainsim.workbench import examples
from chainsim.workbench.case import Case, Origin
from chainsim.workbench.differences import Change
from chainsim.workbench.fields import label_of, text_of
from chainsim.workbench.intake import Intake, drafted
from chainsim.workbench.jobs import Found, Lane
from chainsim.workbench.playing import Match

DRAFT, _USERS = "my-firm", "file"


class Desk:
    def __init__(self, scratch: Path, case: Case | None) -> None:
        self.scratch, self.intake = scratch, Intake(scratch)
        self.cases: dict[str, Case] = {_USERS: case} if case else {}
        self.matches: dict[str, Match] = {}
        self.lanes: defaultdict[str, Lane] = defaultdict(Lane)
        self.lock = threading.RLock()  # held by each request that changes any of this
        self._open = _USERS if case else None
        self._folders = re.compile(rf"{re.escape(f'{scratch}{os.sep}')}\w+{re.escape(os.sep)}")

    @property
    def name(self) -> str:
        if self._open is None:
            raise InputError("no scenario is open")
        return self._open

    @property
    def case(self) -> Case:
        return self.cases[self.name]

    @case.setter
    def case(self, case: Case) -> None:
        self.cases[self.name] = case

    def open(self, name: str) -> None:
        if name not in self.cases:
            if name not in examples.EXAMPLES:
                raise InputError(f"there is no example {name!r:.60}")
            if name == examples.WHOLESALER:
                self.cases[name], _ = drafted(Intake(self.scratch).with_samples(), name)
            else:
                path = examples.FOLDER / f"{name}.toml"
                self.cases[name] = Case.of(chainsim.load(path), Origin.of(path))
        self._open = name

    def take_draft(self, case: Case) -> list[str]:
        """Open it, with those of the last draft's changes and variants that still apply."""
        with self.lock:
            old, lost = self.cases.get(DRAFT, case), []
            with suppress(InputError):
                case = case.framed(old.frame)
            for name, changes in old.every_variant.items():
                try:
                    tried = case.trying(changes)
                except InputError as error:
                    lost.append(f"{name!r} does not fit the new draft, and is dropped: {error}")
                    continue
                case = tried if changes == old.changes else case
                if name in old.variants:
                    case = replace(case, variants={**case.variants, name: changes})
            self.cases[DRAFT], self._open = case, DRAFT
            return lost

    def tidied(self, value: Any) -> Any:
        """Texts without the server's own folders, which mean nothing to the user."""
        if isinstance(value, str):
            return self._folders.sub("", value).replace(f"{examples.FOLDER}{os.sep}", "")
        if isinstance(value, dict):
            return {key: self.tidied(item) for key, item in value.items()}
        return [self.tidied(x) for x in value] if isinstance(value, list | tuple) else value

    def shown(self) -> Found:
        own = {x: y.origin.path.name for x, y in self.cases.items() if x not in examples.EXAMPLES}
        match = self.matches.get(self._open or "")
        return {
            "own": own,
            "examples": [
                {"name": name, "title": title, "about": about, "view": view}
                for name, (title, about, view) in examples.EXAMPLES.items()
            ],
            "open": self._open and _case_shown(self.case) | {"name": self._open},
            "match": match and match.shown() | {"is_behind": match.case.key != self.case.key},
            "intake": self.intake.shown(),
        }

    def close(self) -> None:
        for lane in self.lanes.values():
            lane.close()


def _change_shown(change: Change) -> Found:
    label = label_of(change.key)
    if change.key in LISTED:
        was, now = (f"{len(x or ())} listed" for x in (change.was, change.now))
    else:
        was, now = (text_of(x) or "not set" for x in (change.was, change.now))
    what = f"{change.owner}: {label.lower()}" if change.owner else label
    return {"path": change.path, "what": what, "was": was, "now": now}


def _case_shown(case: Case) -> Found:
    scenario, network = case.written, network_of(case.changed)
    return {
        "key": case.key,
        "file": case.origin.path.name,
        "is_users": case.origin.is_users,
        "is_writable": case.origin.is_writable,
        "horizon": horizon(network.periods, network.calendar),
        "seed": scenario.seed,
        "parties": [
            {"name": name, "role": role_of(network, name), "column": column}
            for column, names in enumerate(columns_of(positions(network)))
            for name in names
        ],
        "links": [{"seller": x.seller, "buyer": x.buyer} for x in scenario.links],
        "changes": [_change_shown(x) | {"is_shared": x.path in case.frame} for x in case.listed],
        "variants": [
            {"name": name, "is_saved": name in case.saved, "is_shown": changes == case.changes}
            for name, changes in case.variants.items()
        ],
    }
