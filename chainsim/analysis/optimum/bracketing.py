"""From a scenario to its optimum: solve, then let the simulator judge the policies."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Real

from chainsim.analysis.optimum.costing import Costing, Costs
from chainsim.analysis.optimum.independence import with_independent_periods
from chainsim.analysis.optimum.policy import OptimalPolicy
from chainsim.analysis.optimum.problem import Problem
from chainsim.analysis.optimum.result import Bracket, Optimum
from chainsim.analysis.optimum.solver import Solution, solve, yardstick
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import ratio
from chainsim.core.errors import InputError, check_whole
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.policies.plan import make_plans
from chainsim.results.estimates import mean_of
from chainsim.scenario.scenario import Scenario, naming_file

_MOST_PERIODS = 400
_MOST_TERMS = 100
_MOST_LEAD_TIME = 30
_MOST_PASSES = 10_000
_VISIBLE = 5e-5  # the least share that is not printed as 0.00%


def optimum(
    scenario: Scenario,
    replications: int = 1000,
    *,
    tolerance: float = 0.001,
    max_passes: int = 60,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """Bracket the least expected `total_cost` of one firm, beside the cost of its own policy.

    Args:
        scenario: One firm between a supplier and a customer. If the solver cannot take it, the
            error says why.
        replications: How many times to simulate each policy, to cost it.
        tolerance: The solver stops once its policy is this near its bound, as a share of the cost.
        max_passes: Or else it stops after this many passes.
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        An `Optimum`, with a lower bound and a policy that comes near it.

    Example:
        >>> import chainsim
        >>> best = chainsim.optimum(chainsim.line(1, periods=3, link={"invoice_on": "order"}), 100)
        >>> best.lower_bound < best.policy_cost.high
        True
    """
    firm = SingleFirm(with_independent_periods(SingleFirm.convex(scenario).network))
    _check(scenario, firm, tolerance, max_passes)
    own = _model(scenario, firm)
    runner = Runner.of(scenario, replications, seed, engine, workers, scheduler, progress=None)
    # With no payment period or lead time every order is paid for, and the two counts are one.
    problems = [Problem(firm, x) for x in sorted({False, firm.payment_period + firm.lead_time > 0})]
    show = _progress(progress, steps=2 * len(problems) + 1)
    solutions = [
        solve(problem, runner.seed, tolerance, max_passes, show(step))
        for step, problem in enumerate(problems)
    ]
    key = f"firms.{firm.setup.name}.policy"
    found = [_model(scenario.replace({key: OptimalPolicy(x.stages)}), firm) for x in solutions]
    costs = []
    with runner:
        for step, model in enumerate([own, *found], len(problems)):
            counts, engine_used = Costing(runner, solutions).of(model)
            costs.append(counts)
            show(step)(1.0)
    own_costs, best_costs, best_paid_costs = costs[0], costs[1], costs[-1]
    bracket = _bracket(solutions[0], best_costs[0], own_costs[0])
    return Optimum(
        **vars(bracket),
        lead_once_paid=mean_of(own_costs[-1].total - best_costs[-1].total),
        all_orders_paid=_bracket(solutions[-1], best_paid_costs[-1], own_costs[-1]),
        periods=firm.periods,
        replications=runner.replications,
        seed=runner.seed,
        engine=engine_used,
        notes=(*firm.network.notes, *runner.notes, *_notes(solutions, bracket, max_passes)),
    )


def _model(scenario: Scenario, firm: SingleFirm) -> Model:
    """The scenario's policy, planned and run on the demand that is solved for."""
    with naming_file(scenario):
        return Model(firm.network, make_plans(scenario, firm.network))


def _check(scenario: Scenario, firm: SingleFirm, tolerance: float, max_passes: int) -> None:
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 <= tolerance < 1:
        raise InputError(
            f"tolerance: should be a share from 0 to below 1, such as 0.001, not {tolerance!r}"
        )
    check_whole("max_passes", max_passes, 1, _MOST_PASSES)
    sizes = {
        "periods, with the terms on purchases": (firm.periods + firm.payment_period, _MOST_PERIODS),
        "terms": (max(firm.payment_period, firm.collection_period), _MOST_TERMS),
        "lead_time": (firm.lead_time, _MOST_LEAD_TIME),
    }
    for name, (size, most) in sizes.items():
        if size > most:
            with naming_file(scenario):
                raise InputError(
                    f"{name}: {size:,} is past the optimum's limit of {most}; use a longer `period`"
                )


def _progress(
    report: Callable[[float, float], None] | None, steps: int
) -> Callable[[int], Callable[[float], None]]:
    """For each step of the work, a callback that takes the share of it that is done."""
    return lambda step: lambda share: report(step + share, steps) if report else None


def _bracket(solution: Solution, best: Costs, own: Costs) -> Bracket:
    scale, lead = yardstick(best.total.mean(), best.inventory.mean()), own.total - best.total
    return Bracket(
        lower_bound=solution.lower_bound,
        optimal_cost=mean_of(best.total),
        policy_cost=mean_of(own.total),
        lead=mean_of(lead),
        lead_share=mean_of(ratio(lead, scale)),
        gap_share=mean_of(ratio(best.total - solution.lower_bound, scale)),
        policy=OptimalPolicy(solution.stages),
    )


def _notes(solutions: Sequence[Solution], bracket: Bracket, max_passes: int) -> Iterator[str]:
    if not all(solution.has_converged for solution in solutions):
        yield (
            f"The solver stopped at pass {max_passes:,}, before it could show that the gap was "
            "within the tolerance. The bounds still hold."
        )
    if bracket.gap_share.high is not None and bracket.gap_share.high < -_VISIBLE:
        yield (
            "The simulated cost is below the lower bound, by chance: the replications missed "
            "rare and costly demand. Use more of them."
        )
