"""Lead times and lateness: fixed, drawn, or read from settled invoices."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from chainsim.core.section import Section
from chainsim.scenario.fields import Amount, Duration, kind_of, require_kind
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
    mean: Duration | None = None
    sd: Duration | None = None
    low: Duration | None = None
    high: Duration | None = None
    values: tuple[Duration, ...] | None = None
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
        return self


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
    Annotated[Duration, Tag("<fixed>")]
    | Annotated[DrawnDelay, Tag("<drawn>")]
    | Annotated[SettledInvoices, Tag("<filed>")],
    Discriminator(_branch),
    BeforeValidator(_known),
]
