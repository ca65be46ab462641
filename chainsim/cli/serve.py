"""`chainsim serve`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli import options
from chainsim.core.errors import InputError


def serve(
    scenario: Annotated[
        Path | None,
        typer.Argument(metavar="[SCENARIO]", help="A scenario file. Without one, the examples."),
    ] = None,
    port: Annotated[int, typer.Option(help="By default, any that is free.", min=0, max=65535)] = 0,
    browser: Annotated[bool, typer.Option(help="Open the address in a browser.")] = True,
    plugin: options.Plugins = None,
    settings: options.Settings = None,
) -> None:
    """Open the workbench in a browser."""
    from chainsim.workbench.case import Case, Origin
    from chainsim.workbench.server import serve as listen

    if scenario is None:
        if plugin or settings:
            raise InputError("--plugin and --set need a scenario")
        listen(None, port, browser)
        return
    loaded = options.open_scenario(scenario, plugin, settings, None)
    origin = Origin.of(scenario, is_users=True, plugins=plugin or (), settings=settings or ())
    listen(Case.of(loaded, origin), port, browser)
