"""`chainsim init`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_json


def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("scenario.toml"),
    as_json: AsJson = False,
) -> None:
    """Write a commented starter scenario."""
    from chainsim.scenario.starter import init as write

    write(file)
    if as_json:
        print_json({"file": str(file)})
    else:
        print(f"Wrote {file}. Next: chainsim run {file}")
