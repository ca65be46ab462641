"""The limit on how deep keys nest, checked before anything recursive or quadratic meets them."""

import re
from collections.abc import Mapping
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import InputError

_PART = r"""(?:[\w-]++|"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"|'[^'\n]*+')"""
# Whatever may hold dots that are no key's is matched too, so that the search steps over it.
_TOKEN = re.compile(
    r'#.*|"""[^"\\]*+(?:(?:\\[\s\S]|"(?!""))[^"\\]*+)*+"{0,5}|'
    r"'''[\s\S]*?(?:'{3,5}|\Z)|"
    rf"(?P<deep>{_PART}(?:[ \t]*+\.[ \t]*+{_PART}){{{limits.NESTING}}})|"
    r"""[\w-]++|["'](?:(?<=")(?:[^"\\\n]++|\\.)*+"?|[^'\n]*+'?)"""
)


def _too_deep(where: str) -> InputError:
    shown = where if len(where) <= 60 else f"{where[:60]}..."
    return InputError(f"{shown}: keys and lists nest past the limit of {limits.NESTING} levels")


def check_toml(text: str) -> None:
    """The TOML reader needs memory for the square of a dotted key's length."""
    for token in _TOKEN.finditer(text) if text.count(".") >= limits.NESTING else ():
        if token.lastgroup:
            line = text.count("\n", 0, token.start()) + 1
            raise _too_deep(f"line {line}, {token[0]}" if "\n" in text else token[0])


def check_nesting(key: str, value: Any, depth: int = 1) -> None:
    """`depth` is the number of levels above the value."""
    if depth > limits.NESTING:
        raise _too_deep(key)
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            if not isinstance(item, str | int | float):
                check_nesting(key, item, depth + 1)
