"""The arguments and flags that commands share."""

import functools
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chainsim.cli.output import progress_bar
from chainsim.core.errors import InputError
from chainsim.scenario.typed import parse_settings
from chainsim.system.files import check_apart, output_path, same_files
from chainsim.system.plugins import load_plugin

if TYPE_CHECKING:
    from chainsim.scenario.scenario import Scenario

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="A scenario file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw a figure: .png, .svg or .pdf.")
]
Seed = Annotated[int | None, typer.Option(help="Instead of the scenario's seed.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin", metavar="FILE.py", help="Run a file that defines policies or strategies."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key, such as firms.acme.cash=5. May be repeated.",
    ),
]
VariantFlag = Annotated[
    str | None,
    typer.Option("--variant", metavar="NAME", help="Use one of the scenario's variants."),
]
PrecisionFlag = Annotated[
    str | None,
    typer.Option(
        metavar="X", help="Add replications until intervals are within ±X, like 0.01 or 1%."
    ),
]
MaxReplications = Annotated[int, typer.Option(help="The cap for --precision.")]
Measure = Annotated[str, typer.Option(help="The measure that --precision watches.")]

_SHARED: dict[str, tuple[Any, Any]] = {
    "seed": (Seed, None),
    "engine": (
        Annotated[str, typer.Option(metavar="auto|events|batch", help="auto picks the quicker.")],
        "auto",
    ),
    "workers": (Annotated[int, typer.Option(help="Local processes.")], 1),
    "scheduler": (
        Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler.")],
        None,
    ),
    "plugin": (Plugins, None),
    "settings": (Settings, None),
    "variant": (VariantFlag, None),
}


def open_scenario(
    path: Path, plugins: list[Path] | None, settings: list[str] | None, variant: str | None
) -> "Scenario":
    from chainsim.network.loading import load, network_of
    from chainsim.network.variants import variant_of

    with redirect_stdout(sys.stderr):
        for plugin in plugins or ():
            load_plugin(plugin)
    scenario = load(path)
    if settings:
        network_of(scenario := scenario.replace(parse_settings("--set", settings)))
    return scenario if variant is None else variant_of(scenario, variant)


def folder_flag(metavar: str, meaning: str) -> Any:
    """A flag that may name a folder to write into. Typer alone reads an empty name as "."."""

    def parse(written: str) -> Path:
        try:
            return output_path(written)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(metavar=metavar, help=meaning, parser=parse)


def _check_outputs(
    scenario: "Scenario", plugins: list[Path], out: Path | None, plot: Path | None
) -> None:
    """Refuse `--out` and `--plot` before the work, not after it.

    Whether `--out` is a file or a folder is for the function that writes it to say, which it
    does through the same guard, and also before the work.
    """
    from chainsim.network.input_files import check_output

    for path in same_files(filter(None, (out, plot)), plugins):
        raise InputError(f"{path} is a plug-in of this run, so write to another name")
    if out is not None:
        check_output(scenario, out, is_folder=os.path.isdir(out))  # noqa: PTH112
    if plot is not None:
        from chainsim.pictures.style import check_format

        check_format(plot)
        check_output(scenario, plot)
    if out is not None and plot is not None:
        check_apart(out, plot)


def draw(found: Any, path: Path | None, **choices: Any) -> None:
    if path is not None:
        from chainsim.pictures.plot import plot

        plot(found, path, **choices)


@dataclass(frozen=True)
class Job:
    """A scenario, and how the user wants it simulated."""

    scenario: "Scenario"
    keywords: dict[str, Any]

    @contextmanager
    def working(self, doing: str = "Simulating") -> Iterator[dict[str, Any]]:
        """The keywords to pass on. Meanwhile progress shows, and plug-ins print to stderr."""
        with redirect_stdout(sys.stderr), progress_bar(doing) as progress:
            yield self.keywords | {"progress": progress}


def simulating(replications: int) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the scenario argument and the shared flags, as its first parameter, a Job."""
    shared = {
        "replications": (
            Annotated[int, typer.Option(help="How many times to simulate.")],
            replications,
        )
    } | _SHARED

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = list(inspect.signature(command).parameters.values())[1:]
        # A sweep has a --set of its own, which takes several values.
        offered = {x: y for x, y in shared.items() if x not in {z.name for z in own}}

        @functools.wraps(command)
        def wrapped(scenario: Path, **flags: Any) -> None:
            keywords = {name: flags.pop(name) for name in offered}
            plugins = keywords.pop("plugin") or []
            loaded = open_scenario(
                scenario, plugins, keywords.pop("settings", None), keywords.pop("variant")
            )
            _check_outputs(loaded, plugins, flags.get("out"), flags.get("plot"))
            command(Job(loaded, keywords), **flags)

        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [
            inspect.Parameter("scenario", keyword, annotation=ScenarioFile),
            *(parameter.replace(kind=keyword) for parameter in own),
            *(
                inspect.Parameter(x, keyword, annotation=y, default=z)
                for x, (y, z) in offered.items()
            ),
        ]
        wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapped.__annotations__ = {x.name: x.annotation for x in parameters}
        return wrapped

    return decorate
