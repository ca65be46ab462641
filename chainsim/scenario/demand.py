"""A customer's `demand`, as a scenario file gives it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from chainsim.core.section import Section
from chainsim.scenario.fields import Amount, Series, SignedRate, kind_of, require_kind
from chainsim.tables import SalesFile

_DRAWN = ("normal", "gamma", "negative-binomial", "poisson", "constant")
WITHOUT_SD = ("poisson", "constant")
_FILED = ("history", "forecast")
_Common = Annotated[float, Field(ge=0, le=1, strict=True)]


class DrawnDemand(Section):
    """Demand from a distribution."""

    kind: Literal["normal", "gamma", "negative-binomial", "poisson", "constant"]
    """The distribution that each period's demand is drawn from."""
    mean: Series = 0.0
    """Units a period: a number, or a list by period whose last value repeats."""
    sd: Series | None = None
    """The standard deviation: a number, or a list by period."""
    growth: SignedRate = 0.0
    """Compounds the mean from period 1."""
    observed: tuple[Amount, ...] | None = None
    """Demands to replay, while policies still plan on the distribution."""
    persistence: Annotated[float, Field(ge=-1, le=1, strict=True)] = 0.0
    """The correlation between one period's demand and the next."""
    common: _Common = 0.0
    """The correlation between any two customers that set it to the same value."""

    @model_validator(mode="after")
    def _check_sd(self) -> Self:
        if self.sd is not None and self.kind in WITHOUT_SD:
            raise ValueError(f"{self.kind} demand takes no `sd`")
        return self


class FiledDemand(SalesFile):
    """Demand from a sales file: `history` replays it, and `forecast` carries on after it."""

    kind: Literal["history", "forecast"]
    season: Annotated[int, Field(ge=1, le=366, strict=True)] | None = None
    """Periods in one seasonal cycle, or rows if those are longer. 1 is no season."""
    mean: Amount | None = None
    """What the forecast expects before it has seen a row."""
    sd: Amount | None = None
    """The error that the forecast expects before it has made one."""
    share: Annotated[float, Field(gt=0, le=1, strict=True)] | None = None
    """This customer's part of a forecast, whose lasting error it has in common with the others."""
    common: _Common = 0.0
    """The correlation between the lasting errors of forecasts that set it to the same value."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_persistence(cls, data: Any) -> Any:
        if isinstance(data, dict) and "persistence" in data:
            raise ValueError("demand from a file takes no `persistence`, as its sales show that")
        return data

    @model_validator(mode="after")
    def _check_sharing(self) -> Self:
        if self.kind == "history" and (self.share or self.common):
            raise ValueError("a history is replayed as it was, so it takes no `share` or `common`")
        if self.share and self.common:
            raise ValueError("shares of a forecast move together already, and take no `common`")
        return self


def _known(value: Any) -> Any:
    require_kind(value, _DRAWN + _FILED)
    return value


Demand = Annotated[
    Annotated[DrawnDemand, Tag("<drawn>")] | Annotated[FiledDemand, Tag("<filed>")],
    Discriminator(lambda value: "<filed>" if kind_of(value) in _FILED else "<drawn>"),
    BeforeValidator(_known),
]
