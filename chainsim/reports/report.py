"""From a scenario to a report's file."""

from importlib import import_module
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.engines.runner import Progress, Runner
from chainsim.network.input_files import check_output, source_of
from chainsim.network.loading import network_of
from chainsim.reports.content import Report
from chainsim.reports.firm.sections import firm_sections
from chainsim.reports.network.sections import network_sections
from chainsim.reports.running import Runs
from chainsim.reports.timescale import Timescale
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike, output_path, replacing
from chainsim.version import __version__

# Each module has `write(report, path)`. Only the one in use is imported.
_WRITERS = {".html": "page.writing", ".htm": "page.writing", ".xlsx": "workbook.writing"}


def report(
    scenario: Scenario,
    path: PathLike,
    replications: int = 1000,
    *,
    firm: str | None = None,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> None:
    """Simulate a scenario and its variants, and write a report for someone new to chainsim.

    For one firm it leads with the lowest cash, the headroom and the chance of missing a payment.
    For a network it leads with who misses a payment, and why. The figures are those of `simulate`,
    `compare`, `contagion` and `backtest`, rounded.

    Args:
        scenario: The supply chain.
        path: Its ending chooses a page that works offline (.html) or a workbook (.xlsx).
        replications: How many times to simulate the scenario, and each variant.
        firm: Report on this firm's cash, and not on the network.
        seed, engine, workers, scheduler: As for `simulate`.
        progress: Called as the work goes on, with the work done and expected. If it raises, the
            work stops and nothing is written.

    Example:
        >>> import chainsim
        >>> chainsim.report(chainsim.line(2, periods=8), "f1.html", 100, firm="f1")
    """
    network, target = network_of(scenario), output_path(path)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"{target}: a report's name should end in .html or .xlsx")
    check_output(scenario, target)
    if firm is not None:
        check_firm(scenario, firm)
    elif len(network.firms) == 1:
        (firm,) = network.firms
    checked = Runner.of(scenario, replications, seed, engine, workers, scheduler, None)
    keywords = {"seed": checked.seed, "engine": engine, "workers": workers, "scheduler": scheduler}
    runs = Runs(scenario, checked.replications, keywords, progress, is_network=firm is None)
    content = _content(runs, firm)
    runs.finish()
    _write(content, target)


def _content(runs: Runs, firm: str | None) -> Report:
    time, source = Timescale.of(runs.scenario), source_of(runs.scenario)
    if firm is None:
        title = f"Payment risk among {len(time.network.firms):,} firms"
        sections = network_sections(runs)
    else:
        title, sections = f"Cash forecast for {firm}", firm_sections(runs, firm)
    made_by = (
        f"Made by chainsim {__version__}{f' from {source.name}' if source else ''}. "
        f"Replications: {runs.replications:,}. Seed: {runs.keywords['seed']}."
    )
    return Report(title, time.horizon, sections, made_by)


def _write(content: Report, target: Path) -> None:
    writer = import_module(f"chainsim.reports.{_WRITERS[target.suffix.lower()]}")
    with replacing(target) as draft:
        writer.write(content, draft)
