"""Lead times and lateness: fixed, drawn, or read from settled invoices."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from chainsim.core.section import Section
from chainsim.scenario.fields import Amount, Duration, SignedDuration, kind_of, require_kind
from chainsim.scenario.units import parse_signed_span
from chainsim.tables import InvoiceFile

_KEYS = {
    "constant": {"mean"},
    "poisson": {"mean"},
    "normal": {"mean", "sd"},
    "gamma": {"mean", "sd"},
    "negative-binomial": {"mean", "sd"},
    "uniform": {"low", "high"},
    "discrete": {"values"},
}


class DrawnDelay(Section):
    """A duration from a distribution. Each draw is rounded up to whole periods."""

    kind: Literal[
        "constant", "poisson", "normal", "gamma", "negative-binomial", "uniform", "discrete"
    ]
    mean: SignedDuration | None = None
    sd: Duration | None = None
    low: SignedDuration | None = None
    high: SignedDuration | None = None
    values: tuple[SignedDuration, ...] | None = None
    weights: tuple[Amount, ...] | None = None
    """How likely each of `values` is. The default is equally."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = {key for key, value in self if value is not None} - {"kind"}
        optional = {"weights"} if self.kind == "discrete" else set()
        if given - optional != _KEYS[self.kind]:
            raise ValueError(f"kind {self.kind!r} takes {' and '.join(sorted(_KEYS[self.kind]))}")
        if self.values == ():
            raise ValueError("`values` is empty")
        if self.weights is not None and (
            len(self.weights) != len(self.values or ()) or not sum(self.weights)
        ):
            raise ValueError("`weights` needs one weight for each value, not all 0")
        if self.kind not in ("constant", "normal") and _is_negative(self.mean):
            raise ValueError(f"a {self.kind} delay cannot have a negative `mean`")
        return self


def _is_negative(value: float | str | None) -> bool:
    return value is not None and parse_signed_span(value).count < 0


def negative_in(delay: Any) -> float | str | None:
    """The first negative duration in a delay as it is written, if any."""
    if isinstance(delay, DrawnDelay):
        return next(
            filter(_is_negative, (delay.mean, delay.low, delay.high, *(delay.values or ()))), None
        )
    return delay if not isinstance(delay, SettledInvoices) and _is_negative(delay) else None


class SettledInvoices(InvoiceFile):
    """Lateness as a file of settled invoices shows it, weighted by amount."""

    kind: Literal["history"]


def _known(value: Any) -> Any:
    if isinstance(value, Mapping):
        require_kind(value, (*_KEYS, "history"))
    return value


def _branch(value: Any) -> str:
    return {None: "<fixed>", "history": "<filed>"}.get(kind_of(value), "<drawn>")


WrittenDelay = Annotated[
    Annotated[SignedDuration, Tag("<fixed>")]
    | Annotated[DrawnDelay, Tag("<drawn>")]
    | Annotated[SettledInvoices, Tag("<filed>")],
    Discriminator(_branch),
    BeforeValidator(_known),
]
