"""What the commands that read a user's files share: their keys, and the asking of questions."""

import sys
from typing import TYPE_CHECKING, Any

from chainsim.core.errors import InputError

if TYPE_CHECKING:
    from chainsim.tables import Answer, Question
    from chainsim.tables.asking import Ask


def pairs(flag: str, written: list[str] | None) -> dict[str, Any] | None:
    """A name that is given several times has a list of values."""
    values: dict[str, list[str]] = {}
    for pair in written or ():
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{flag}: write {pair!r} as NAME=VALUE")
        values.setdefault(name.strip(), []).append(value)
    return {name: x if len(x) > 1 else x[0] for name, x in values.items()} or None


def keys_of(written: list[str] | None) -> dict[str, Any] | None:
    """The keys after --key, each written as `a=b` or as in a scenario, `a = "b"`."""
    from chainsim.tables.key_text import typed_keys

    typed = [pair for text in written or () for pair in typed_keys(text)]
    values: dict[str, list[Any]] = {}
    for name, value in typed:
        values.setdefault(name, []).append(value)
    return {name: x if len(x) > 1 else x[0] for name, x in values.items()} or None


def terminal_asker(as_json: bool) -> "Ask | None":
    """Only a person at a terminal is asked."""
    is_terminal = all(x is not None and x.isatty() for x in (sys.stdin, sys.stderr))
    return _ask if is_terminal and not as_json else None


def _ask(question: "Question") -> "Answer | None":
    numbered = {str(number): answer for number, answer in enumerate(question.answers, 1)}
    print(f"\n{question.worded()}", file=sys.stderr)
    while True:
        print("Type the number of the right one, or Enter to stop: ", end="", file=sys.stderr)
        sys.stderr.flush()
        typed = sys.stdin.readline().strip().rstrip(".")
        if not typed or typed in numbered:
            return numbered.get(typed)
