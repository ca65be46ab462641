"""What the page can ask for. Each function's arguments are its request's keys, and are checked.

An action changes the desk and is answered with its new state, or else returns an answer of its own.
A piece of work returns the key that tells it from others, and the work itself.
"""

from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from chainsim.core import limits as model_limits
from chainsim.core.errors import InputError
from chainsim.workbench import exploring, forms, handover, intake, limits, negotiating, playing
from chainsim.workbench.desk import DRAFT, Desk
from chainsim.workbench.jobs import Found, Work

Address = Annotated[list[str | int], Field(max_length=3)]
Replications = Annotated[int, Field(ge=1, le=limits.REPLICATIONS)]
Started = tuple[object, Work]


def _state(desk: Desk) -> None:
    """Changes nothing, for a page that has just loaded."""


def _open(desk: Desk, name: str) -> None:
    desk.open(name)


def _form(desk: Desk, address: Address) -> Found:
    return forms.form_of(desk.case, address)


def _edit(
    desk: Desk, address: Annotated[Address, Field(min_length=1)], typed: str | dict[str, str] | None
) -> None:
    desk.case = forms.filled_in(desk.case, address, typed)


def _undo(desk: Desk, path: str | None) -> None:
    desk.case = desk.case.trying({}) if path is None else desk.case.without(path)


def _keep(desk: Desk, name: str) -> None:
    desk.case = desk.case.keeping(name.strip())


def _show(desk: Desk, name: str) -> None:
    if name not in desk.case.variants:
        raise InputError("that variant is gone; reload the page")
    desk.case = desk.case.trying(desk.case.variants[name])


def _drop(desk: Desk, name: str) -> None:
    desk.case = desk.case.dropping(name)


def _save(desk: Desk) -> None:
    desk.case = handover.saved(desk.case)


def _scale(desk: Desk, link: str) -> Found:
    return negotiating.scale_of(desk.case, link)


def _play(desk: Desk, firm: str, seed: Annotated[int, Field(ge=0, le=model_limits.SEED)]) -> None:
    desk.matches[desk.name] = playing.Match(desk.case, firm, seed)


def _match(desk: Desk) -> playing.Match:
    if desk.name not in desk.matches:
        raise InputError("no game has been started")
    return desk.matches[desk.name]


def _order(desk: Desk, period: int, units: str, pay: dict[str, str], to_end: bool) -> None:
    _match(desk).order(period, units, pay, to_end)


def _leave(desk: Desk) -> None:
    desk.matches.pop(desk.name, None)


def _samples(desk: Desk) -> None:
    desk.intake = desk.intake.with_samples()


def _remove(desk: Desk, role: str) -> None:
    desk.intake = desk.intake.without(role)


def _answer(desk: Desk, role: str, keys: str, adding: bool) -> None:
    desk.intake = desk.intake.with_keys(role, keys, adding=adding)


def _facts(desk: Desk, texts: dict[str, str]) -> None:
    desk.intake = desk.intake.with_facts(texts)


ACTIONS = {
    action.__name__.removeprefix("_"): action
    for action in (
        *(_state, _open, _form, _edit, _undo, _keep, _show, _drop, _save, _scale),
        *(_play, _order, _leave, _samples, _remove, _answer, _facts),
    )
}


def _figures(desk: Desk, firm: str, replications: Replications) -> Started:
    work = partial(exploring.figures, case=desk.case, firm=firm, replications=replications)
    return (desk.case.key, firm, replications), work


def _timeline(desk: Desk) -> Started:
    return desk.case.key, partial(exploring.timeline, case=desk.case, scratch=desk.scratch)


def _offer(desk: Desk, link: str, offer: str, replications: Replications) -> Started:
    case = desk.case
    return (
        (case.key, link, offer, replications),
        lambda job: negotiating.offer(job, case, link, offer, replications),
    )


def _room(desk: Desk, link: str, replications: Replications) -> Started:
    work = partial(negotiating.room, case=desk.case, link=link, replications=replications)
    return (desk.case.key, link, replications), work


def _debrief(desk: Desk) -> Started:
    return _match(desk), partial(playing.debrief, match=_match(desk))


def _readings(desk: Desk) -> Started:
    return desk.intake, partial(intake.readings, intake=desk.intake)


def _draft(desk: Desk) -> Started:
    return desk.intake, partial(intake.draft, intake=desk.intake, name=DRAFT, take=desk.take_draft)


def _download(
    desk: Desk, what: Literal["scenario", "html", "xlsx"], replications: Replications
) -> Started:
    case = desk.case
    return (
        (case, what, replications),
        lambda job: handover.download(job, case, what, replications, desk.scratch),
    )


WORK = {
    work.__name__.removeprefix("_"): work
    for work in (_figures, _timeline, _offer, _room, _debrief, _readings, _draft, _download)
}
