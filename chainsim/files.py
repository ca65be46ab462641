"""Writing that never leaves half a file: build beside the target, then rename."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chainsim.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def _scratch_in(folder: Path, target: Path) -> Iterator[Path]:
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".chainsim-", dir=folder))
        yield scratch
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if the block succeeds."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    with _scratch_in(target.parent, target) as scratch:
        yield scratch / target.name
        (scratch / target.name).replace(target)


@contextmanager
def replacing_files(folder: PathLike, stale: tuple[str, ...] = ()) -> Iterator[Path]:
    """A folder to write to, whose files move into `folder` only if the block succeeds.

    Other files in `folder` stay, except those named in `stale`.
    """
    target = Path(folder)
    if target.exists() and not target.is_dir():
        raise InputError(f"cannot write into {target}: it is a file")
    with _scratch_in(target, target) as scratch:
        yield scratch
        written = {file.name for file in scratch.iterdir()}
        for name in written:
            if (target / name).is_dir():
                raise InputError(f"cannot write {target / name}: it is a folder")
        for name in written:
            (scratch / name).replace(target / name)
        for name in set(stale) - written:
            (target / name).unlink(missing_ok=True)


def check_unused(target: Path) -> None:
    if target.exists() or target.is_symlink():
        raise InputError(f"{target} exists already; choose another name, or remove it first")


def create(path: PathLike, text: str) -> None:
    """Write a new file, and refuse to touch one that is there."""
    check_unused(Path(path))
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
