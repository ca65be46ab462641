"""The quick path for one plain firm.

With one supplier that is never short and one punctual customer, it does not matter which bill
is paid first, so the books come down to the paper's state: stock, net cash, and two pipelines.
"""

from chainsim.engines.batch.one_firm.firm import SingleFirm, run
from chainsim.engines.model import Model
from chainsim.network import keys
from chainsim.scenario.usage import declared

__all__ = ["KEYS", "SingleFirm", "can_run", "run"]

KEYS = (
    keys.PLAIN_FIRM
    | keys.OPERATIONS
    | keys.LEAD_TIMES
    | keys.LOST_SALES
    | keys.WARM_UP
    | keys.LOTS
    | keys.CORRELATED_DEMAND
    | declared(shocks="kind=demand party start end factor")
)


def can_run(model: Model) -> bool:
    """Whether a model has only the declared keys, with values that this path follows.

    An analysis may add shocks or change terms, so those are read from the network.
    """
    network = model.network
    if network.undeclared(KEYS) or model.values_claims or model.paths or network.random_shocks:
        return False
    if any(plan.limits_payments or plan.limits_shipments for plan in model.plans.values()):
        return False
    sizes = [len(x) for x in (network.firms, network.suppliers, network.customers, network.links)]
    return (
        sizes == [1, 1, 1, 2]
        and all(x.shocks.only_move_demand for x in network.parties.values())
        and not any(x.lead_time.is_random or x.offer for x in network.links)
        and all(x.terms.is_duration for x in network.links)
        and all(1 <= due <= x.terms.net for x in network.links for due, _ in x.invoices.opening)
    )
