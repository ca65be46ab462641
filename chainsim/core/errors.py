"""The errors that a user can mend."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral
from typing import Any

_MOST_LISTED = 12
_MOST_CHOICES = 24


class InputError(ValueError):
    """A scenario, file or option that cannot be used. The message names the cause.

    It is a `ValueError`.

    Example:
        >>> import chainsim
        >>> try:
        ...     chainsim.line(0)
        ... except chainsim.InputError as error:
        ...     print(str(error).partition(" from")[0])
        firms: should be a whole number
    """


class PolicyError(InputError):
    """The kind of `InputError` for a plug-in that raised, or returned something unusable.

    Example:
        >>> import chainsim
        >>> class Negative(chainsim.Policy):
        ...     def order(self, view):
        ...         return -1
        >>> try:
        ...     chainsim.simulate(chainsim.line(1), policies={"f1": Negative()})
        ... except chainsim.PolicyError:
        ...     print("refused")
        refused
    """


class RunWarning(UserWarning):
    """What must be said while a result's notes are not yet, or no longer, open to it."""


def suggest(name: object, valid: Iterable[str]) -> str:
    """The nearest valid name, or else the choices, as the end of an error message."""
    choices = sorted(valid)
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(str(name)[:200].casefold(), by_folded, n=1)
    if nearest:
        return f"did you mean {by_folded[nearest[0]]!r}?"
    return f"choose from {listing(choices, _MOST_CHOICES)}" if choices else "there are none"


def listing(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Names joined by commas, cut short where there are many."""
    every = list(names)
    more = len(every) - most
    return ", ".join(every[:most]) + (f" and {more:,} more" if more > 0 else "")


def check_whole(name: str, value: Any, least: int, most: int) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            f"{name}: should be a whole number from {least} to {most:,}, not {value!r}"
        )


@contextmanager
def at(key: str) -> Iterator[None]:
    """Put a key in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{key}: {error}") from error.__cause__
