"""The positions of the firms downstream of those that order by their echelon's."""

from collections.abc import Sequence

from scipy.sparse import csr_array, dok_array

from chainsim.core.arithmetic import Array
from chainsim.engines.batch.goods.late_orders import LateLinks
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.layout import Layout
from chainsim.policies.plan import Plan


class Echelons:
    """For some firms of one tier, below which every firm has ordered today."""

    def __init__(self, layout: Layout, plans: Sequence[Plan]) -> None:
        late = layout.once(LateLinks)
        places = {layout.links[row]: place for place, row in enumerate(late.rows)}
        firms = dok_array((len(plans), layout.count))
        links = dok_array((len(plans), len(places)))
        for row, plan in enumerate(plans):
            for name, weight in plan.downstream.items():
                firms[row, layout.row[name]] = weight
                for link in (x for x in layout.network.firms[name].inputs if x in places):
                    links[row, places[link]] = plan.weight_on(link)
        self._firms, self._links = csr_array(firms), csr_array(links)
        self._is_deferred, self._buyers = (
            late.is_deferred,
            layout.buyer[late.rows[late.is_deferred]],
        )

    def downstream(self, goods: Goods) -> Array:
        """(firms, R)."""
        purchasing, late = goods.purchasing, goods.purchasing.late_orders
        total: Array = self._firms @ goods.position + self._firms @ purchasing.ordered
        if self._links.nnz:
            travelling = late.travelling
            travelling[self._is_deferred] += purchasing.orders_on(late.deferred, self._buyers)
            total -= self._links @ travelling
        return total
