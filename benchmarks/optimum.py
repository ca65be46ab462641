"""The gap that `optimum` leaves and its time, over 10 periods: `python benchmarks/optimum.py`."""

import time
from itertools import product

import chainsim
from benchmarks.timing import ROOT

TERMS = (0, 1, 4, 8)
# The corner of the paper's test bed where cash matters most beside inventory.
COSTS = {
    "firms.acme.holding_cost": 0.03,
    "firms.acme.backorder_cost": 0.09,
    "firms.acme.default_penalty": 0.012,
    "firms.acme.interest_rate": 0.001,
    "customers.shop.demand.sd": 3,
}


def main() -> None:
    firm = chainsim.load(ROOT / "scenarios" / "paper" / "firm.toml")
    chainsim.optimum(firm, 100, max_passes=1)  # so that imports are not timed
    print("| m | n | Lower bound | Gap | Gap, all orders paid | CPU seconds, for both |")
    print("|---|---|---|---|---|---|")
    for m, n in product(TERMS, TERMS):
        scenario = firm.replace(COSTS | {"links.mill:acme.terms": m, "links.acme:shop.terms": n})
        started = time.process_time()
        best = chainsim.optimum(scenario)
        seconds = time.process_time() - started
        gaps = (
            f"{x.mean:z.2%} ± {100 * x.half_width:.2f}"
            for x in (best.gap_share, best.all_orders_paid.gap_share)
        )
        print(f"| {m} | {n} | {best.lower_bound:.4f} | {' | '.join(gaps)} | {seconds:.1f} |")


if __name__ == "__main__":
    main()
