"""Answering a reader's questions as a person would: by typing what the message offers."""

import shlex
import tomllib

from chainsim.cli.questions import keys_of
from chainsim.tables.key_text import as_flags, as_toml, by_role


def from_the_scenario_line(answer):
    return tomllib.loads(f"keys = {{ {as_toml(answer.keys)} }}")["keys"]


def from_the_flags(answer):
    typed = shlex.split(as_flags(answer.keys, "file"))
    assert set(typed[::2]) == {"--key"}
    return by_role(keys_of(typed[1::2]), {"file": set(answer.keys)})["file"]
