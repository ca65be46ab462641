"""The command line: parse, call, print. Heavy imports wait until a command runs."""

import sys
from typing import Annotated

import typer

from chainsim.cli import (
    animate,
    backtest,
    compare,
    contagion,
    export,
    import_economy,
    import_network,
    init,
    inspect,
    negotiate,
    net,
    optimum,
    policy,
    report,
    run,
    serve,
    sweep,
    tune,
)
from chainsim.cli.output import warnings_as_notes
from chainsim.core.errors import InputError
from chainsim.system.stopping import unwinding_on_signals
from chainsim.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command("serve")(serve.serve)
app.command("init")(init.init)
app.command("inspect")(inspect.inspect)
app.command("backtest")(backtest.backtest)
app.command("run")(run.run)
app.command("policy")(policy.policy)
app.command("compare")(compare.compare)
app.command("sweep")(sweep.sweep)
app.command("tune")(tune.tune)
app.command("optimum")(optimum.optimum)
app.command("contagion")(contagion.contagion)
app.command("negotiate")(negotiate.negotiate)
app.command("net")(net.net)
app.command("animate")(animate.animate)
app.command("import-network")(import_network.import_network)
app.command("import-economy")(import_economy.import_economy)
app.command("report")(report.report)
app.command("export")(export.export)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"chainsim {__version__}")
        raise typer.Exit


@app.callback()
def _chainsim(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Simulate supply chains that run on trade credit."""


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(
            stream, "reconfigure"
        ):  # a name must not crash a terminal that lacks its letters
            stream.reconfigure(errors="backslashreplace")
    try:
        with unwinding_on_signals(), warnings_as_notes():
            app(arguments, prog_name="chainsim")
    except (InputError, OSError) as error:
        cause = str(error)
    except MemoryError:  # said below, once what filled the memory has been let go
        cause = "there is not enough memory; use fewer replications, periods or parties"
    else:
        return
    print(f"chainsim: {cause}", file=sys.stderr)
    sys.exit(2)
