"""The command that gives what a view shows."""

import shlex
from collections.abc import Mapping

from chainsim.tables.key_text import inline
from chainsim.workbench.case import CHANGED, Case, Changes


def command(name: str, case: Case, *flags: object, variants: Mapping[str, Changes] = {}) -> str:
    """On the base, with `variants` in place of its own. An example goes by its download's name."""
    origin = case.origin
    words = ["chainsim", name, str(origin.path) if origin.is_users else origin.path.name]
    words += (word for file in origin.plugins for word in ("--plugin", str(file)))
    keys = {**case.frame, **({"variants": variants} if variants else {})}
    settings = [*origin.settings, *(f"{key}={inline(value)}" for key, value in keys.items())]
    words += (word for setting in settings for word in ("--set", setting))
    return shlex.join([*words, *map(str, flags)])


def beside_base(name: str, case: Case, *flags: object) -> str:
    """With the present changes as the scenario's one variant."""
    return command(name, case, *flags, variants={CHANGED: case.changes} if case.changes else {})


def on_changed(name: str, case: Case, *flags: object) -> str:
    return beside_base(name, case, *["--variant", CHANGED] * bool(case.changes), *flags)
