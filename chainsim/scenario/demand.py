"""A customer's `demand`, as a scenario file gives it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from chainsim.core.section import Section
from chainsim.scenario.fields import Amount, Series, SignedRate, kind_of, require_kind
from chainsim.tables import SalesFile

_DRAWN = ("normal", "gamma", "negative-binomial", "poisson", "constant")
_FILED = ("history", "forecast")


class DrawnDemand(Section):
    """Demand from a distribution."""

    kind: Literal["normal", "gamma", "negative-binomial", "poisson", "constant"]
    mean: Series = 0.0
    """Units a period: a number, or a list by period whose last value repeats."""
    sd: Series | None = None
    """The standard deviation: a number, or a list by period."""
    growth: SignedRate = 0.0
    """Compounds the mean from period 1."""
    observed: tuple[Amount, ...] | None = None
    """Demands to replay, while policies still plan on the distribution."""

    @model_validator(mode="after")
    def _check_sd(self) -> Self:
        if self.sd is not None and self.kind in ("poisson", "constant"):
            raise ValueError(f"{self.kind} demand takes no `sd`")
        return self


class FiledDemand(SalesFile):
    """Demand from a sales file: `history` replays it, and `forecast` carries on after it."""

    kind: Literal["history", "forecast"]
    season: Annotated[int, Field(ge=2, le=366, strict=True)] | None = None
    """Periods in one seasonal cycle."""
    mean: Amount | None = None
    """What the forecast expects before it has seen a row."""
    sd: Amount | None = None
    """The error that the forecast expects before it has made one."""


def _known(value: Any) -> Any:
    require_kind(value, _DRAWN + _FILED)
    return value


Demand = Annotated[
    Annotated[DrawnDemand, Tag("<drawn>")] | Annotated[FiledDemand, Tag("<filed>")],
    Discriminator(lambda value: "<filed>" if kind_of(value) in _FILED else "<drawn>"),
    BeforeValidator(_known),
]
