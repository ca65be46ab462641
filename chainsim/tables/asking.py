"""Settling a file's questions, for the commands that stop and ask."""

from collections.abc import Callable
from typing import TypeVar

from chainsim.core.errors import InputError
from chainsim.tables.key_text import Keys, as_flags
from chainsim.tables.keys import F, InvoiceFile, SalesFile, checked
from chainsim.tables.reading import Answer, Question, Unsettled
from chainsim.tables.rivals import Outcome

Ask = Callable[[Question], Answer | None]
"""Gives one of a question's answers, or None to stop there."""
R = TypeVar("R", bound=Outcome)


def settle(kind: type[F], keys: Keys, role: str, read: Callable[[F], R], ask: Ask | None) -> R:
    """A reading that is in no doubt. The answers are added to `keys`.

    `role` is what the command calls the file, as in `--key sales.decimal=,`.
    """
    prefix = f"{role}: " * bool(role)
    while True:
        source = checked(kind, keys, role)
        try:
            found = read(source)
            questions = found.reading.questions
        except Unsettled as stop:
            questions = stop.questions
        except InputError as error:
            raise InputError(f"{prefix}{error}{_hint(str(error), role)}") from error.__cause__
        if not questions:
            return found
        answer = ask(questions[0]) if ask else None
        if answer is None:
            worded = (x.worded(lambda keys: as_flags(keys, role)) for x in questions)
            or_else = ", or the line above it to a scenario" * (kind in (SalesFile, InvoiceFile))
            advice = f"Add the right --key to the command{or_else}."
            raise Unsettled("\n".join([*(prefix + text for text in worded), advice]), questions)
        keys.update(answer.keys)


def _hint(cause: str, role: str) -> str:
    """A reader's errors name keys as a scenario has them."""
    has_key = "`" in cause or " = " in cause
    return (
        f"\nOn the command line, write a key as --key {f'{role}.' * bool(role)}KEY=VALUE." * has_key
    )
