"""A first scenario file, to edit."""

from importlib.resources import files
from pathlib import Path

from chainsim.files import PathLike, create


def init(path: PathLike = "scenario.toml") -> Path:
    """Write a commented starter scenario. A file that is there is never overwritten."""
    text = files("chainsim.scenario").joinpath("starter.toml").read_text(encoding="utf-8")
    create(path, text.replace("THIS_FILE", " ".join(Path(path).name.split())))
    return Path(path)
