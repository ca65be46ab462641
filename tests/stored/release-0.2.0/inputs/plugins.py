"""A policy and a strategy that use all that their views offer."""

import numpy as np

import chainsim


class Watchful(chainsim.Policy):
    name = "stored-watchful"
    takes_arrays = True

    def __init__(self, level=12):
        self.level = level

    def order(self, view):
        spare = view.net_cash + view.receivables_due(1) - view.payables_due(1)
        means = (spare + view.effective_working_capital) / view.unit_price
        return np.maximum(np.minimum(self.level + view.period, means) - view.inventory_position, 0)


class Fair(chainsim.Strategy):
    name = "stored-fair"

    def ask(self, view):
        assert view.side in ("buyer", "seller") and view.round <= view.deadline + 1
        share = view.patience / (view.patience + view.other_patience)
        return view.left_for_me(view.left_for_other(share * view.most))

    def accepts(self, view):
        return view.offered >= view.most / 3
