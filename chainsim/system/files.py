"""Writing all or nothing: check the targets, build beside them, rename, and undo on failure."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from chainsim.core.errors import InputError
from chainsim.system.stopping import unwinding_on_signals

PathLike = str | os.PathLike[str]

_HIDDEN = ".chainsim-"


def output_path(path: PathLike) -> Path:
    """An empty name, as from a variable that was never set, must not pass for this folder."""
    if not os.fspath(path).strip():
        raise InputError('the name to write to is empty; for the current folder, write "."')
    return Path(path)


@contextmanager
def _naming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "; is it read-only, or open in another program?"
        is_held = isinstance(error, PermissionError) and os.path.isfile(target)  # noqa: PTH113
        cause = f"{error.strerror or error}{hint * is_held}"
        raise InputError(f"cannot write {target}: {cause}") from error


def check_writable(path: PathLike, *, is_folder: bool = False) -> None:
    """Refuse a target that could not be written, and leave no trace of having tried."""
    target = output_path(path)
    if "\0" in str(target):
        raise InputError(f"cannot write {str(target)!r}: no name can hold a null character")
    with _naming(target):
        if target.exists() and target.is_dir() != is_folder:
            raise InputError(f"cannot write {target}: it is a {'file' if is_folder else 'folder'}")
        if target.exists() and not is_folder:
            if not target.is_file():
                raise InputError(f"cannot write {target}: it is a device or a pipe")
            target.open("r+b").close()
        real = _behind_links(target)
        nearest = next(x for x in [real] * is_folder + [*real.parents] if os.path.lexists(x))
        if not nearest.is_dir():
            raise InputError(f"cannot write {target}: {nearest} is not a folder")
        with unwinding_on_signals(), tempfile.TemporaryDirectory("", _HIDDEN, nearest) as trial:
            (trial / real.relative_to(nearest)).mkdir(parents=True, exist_ok=True)


def same_files(paths: Iterable[Path], others: Iterable[Path]) -> list[Path]:
    """Those of the paths that lead to one of the others, by any link or spelling."""
    there = [other for other in others if os.path.exists(other)]  # noqa: PTH110
    return [x for x in paths if os.path.exists(x) and any(map(x.samefile, there))]  # noqa: PTH110


def check_apart(other: Path, file: Path) -> None:
    """Refuse a file that stands in the way of another output of the same command."""
    if _behind_links(other).is_relative_to(_behind_links(file)):
        raise InputError(f"{file} and {other} cannot both be written; give them different names")


def _behind_links(path: Path) -> Path:
    return Path(os.path.realpath(path))


class _Swap(NamedTuple):
    target: Path
    draft: Path | None  # None removes the target
    backup: Path

    def make(self) -> None:
        if os.path.lexists(self.target):
            if self.draft and self.target.exists():
                _copy_permissions(self.target, self.draft)
            try:
                os.link(self.target, self.backup)  # so that the target is never missing
            except OSError:
                self.target.replace(self.backup)
        if self.draft:
            self.draft.replace(self.target)
        else:
            self.target.unlink(missing_ok=True)

    def undo(self) -> None:
        """Goes by what is on disk, since `make` can be interrupted anywhere."""
        if os.path.lexists(self.backup):
            if not (self.target.exists() and self.backup.samefile(self.target)):
                self.backup.replace(self.target)
        elif self.draft and not self.draft.exists():
            self.target.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):  # only root can give a file away
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with suppress(OSError):  # some file systems have none
        shutil.copymode(old, new)


class _Transaction:
    def __init__(self) -> None:
        self.swaps: list[_Swap] = []
        self._scratches: list[Path] = []
        self._new_folders: list[Path] = []

    def scratch_in(self, folder: Path) -> tuple[Path, Path]:
        """A folder for drafts and one for backups, on the file system of `folder`."""
        self._new_folders[:0] = takewhile(lambda x: not x.exists(), (folder, *folder.parents))
        folder.mkdir(parents=True, exist_ok=True)
        self._scratches.append(Path(tempfile.mkdtemp(prefix=_HIDDEN, dir=folder)))
        drafts, backups = self._scratches[-1] / "new", self._scratches[-1] / "old"
        drafts.mkdir()
        backups.mkdir()
        return drafts, backups

    def commit(self) -> None:
        try:
            for swap in self.swaps:
                with _naming(swap.target):
                    swap.make()
        except BaseException as error:
            self._roll_back(error)
            raise
        self._new_folders.clear()

    def _roll_back(self, cause: BaseException) -> None:
        stuck = []
        for swap in reversed(self.swaps):
            try:
                swap.undo()
            except OSError:
                stuck.append(swap)
        if kept := [swap for swap in stuck if swap.backup.exists()]:
            self._scratches.clear()  # they hold the only copies
            places = (f"The earlier {swap.target} is now {swap.backup}." for swap in kept)
            raise InputError("\n".join([str(cause), *places])) from cause

    def tidy(self) -> None:
        for scratch in self._scratches:
            shutil.rmtree(scratch, ignore_errors=True)
        for folder in self._new_folders:
            with suppress(OSError):
                folder.rmdir()


_OPEN: ContextVar[_Transaction | None] = ContextVar("transaction", default=None)


@contextmanager
def together(*, at_once: bool = False) -> Iterator[_Transaction]:
    """Every file replaced in the block takes its place as the block ends, or else none does.

    A block inside another waits for the outer one, unless it is to end `at_once`.
    """
    if (outer := _OPEN.get()) and not at_once:
        yield outer
        return
    transaction = _Transaction()
    with unwinding_on_signals():
        token = _OPEN.set(transaction)
        try:
            yield transaction
            transaction.commit()
        finally:
            _OPEN.reset(token)
            transaction.tidy()


@contextmanager
def replacing(path: PathLike, *, at_once: bool = False) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if the block succeeds."""
    check_writable(path)
    target = Path(path)
    real = _behind_links(target) if target.is_symlink() else target
    with together(at_once=at_once) as transaction, _naming(target):
        drafts, backups = transaction.scratch_in(real.parent)
        yield drafts / target.name
        transaction.swaps.append(_Swap(real, drafts / target.name, backups / real.name))


@contextmanager
def replacing_files(folder: PathLike, stale: tuple[str, ...] = ()) -> Iterator[Path]:
    """A folder to write to, whose files move into `folder` only if the block succeeds.

    Other files in `folder` stay, except those named in `stale`.
    """
    check_writable(folder, is_folder=True)
    target = Path(folder)
    with together() as transaction, _naming(target):
        drafts, backups = transaction.scratch_in(target)
        yield drafts
        written = {file.name: file for file in drafts.iterdir()}
        for name in sorted({*written, *stale}):
            check_writable(target / name)
            transaction.swaps.append(_Swap(target / name, written.get(name), backups / name))


def check_unused(target: Path) -> None:
    if os.path.lexists(target):
        raise InputError(f"{target} exists already; choose another name, or remove it first")
    check_writable(target)


def create(path: PathLike, text: str) -> None:
    """Write a new file, and refuse to touch one that is there."""
    check_unused(output_path(path))
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
