"""The bytes of a scenario's data files, kept from their first reading.

Whatever later happens to the files, the scenario, its copies and its run folders see these.
"""

import os
import secrets
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.network.network import Network
from chainsim.tables.limits import FILE_BYTES
from chainsim.tables.text import read_bytes

KeptData = dict[Path, bytes]
# Resolves in a folder, with some of the files that the scenario names read under other names.
Resolver = Callable[[Path, Mapping[str, str]], Network]


def resolve_on(kept: KeptData, files: list[str], folder: Path, resolver: Resolver) -> Network:
    """The network that the kept bytes give. Files not yet in `kept` are added, if all is well."""
    found = {x: kept.get(folder / x) or _content(folder / x) for x in files}
    contents = {name: content for name, content in found.items() if content is not None}

    def changed() -> list[str]:
        return [name for name, content in contents.items() if not _holds(folder / name, content)]

    # Where a file cannot be read, its reader says why, and under which key.
    network = None if changed() else resolver(folder, {})
    if (stale := changed()) or network is None:
        network = _resolve_copies(files, contents, folder, resolver)
        notes = [
            f"{name} has changed since it was read, and the scenario keeps what it read. "
            "Load it again to use the new data."
            for name in stale
            if (folder / name).is_file()
        ]
        network = replace(network, notes=(*network.notes, *notes))
    if unread := found.keys() - contents.keys():
        raise InputError(f"{folder / min(unread)} changed while it was read; try again")
    kept.update({folder / name: content for name, content in contents.items()})
    return network


def _content(file: Path) -> bytes | None:
    with suppress(InputError):
        return read_bytes(file, FILE_BYTES)
    return None


def _holds(file: Path, content: bytes) -> bool:
    return file.is_file() and _content(file) == content  # a pipe gives its bytes only once


def _resolve_copies(
    files: list[str], contents: dict[str, bytes], folder: Path, resolver: Resolver
) -> Network:
    """The readers take paths, so they get copies. Notes and errors still name the originals."""
    copies = {name: Path(secrets.token_hex(8), Path(name).name) for name in contents}
    with tempfile.TemporaryDirectory() as scratch:

        def renamed(text: str) -> str:
            for name, copy in copies.items():
                text = text.replace(f"{scratch}{os.sep}{copy}", str(folder / name))
                text = text.replace(str(copy), name)
            return text

        for name, copy in copies.items():
            (scratch / copy).parent.mkdir()
            (scratch / copy).write_bytes(contents[name])
        try:
            network = resolver(Path(scratch), {x: str(copies.get(x, folder / x)) for x in files})
        except InputError as error:
            raise InputError(renamed(str(error))) from error.__cause__
    return replace(network, notes=tuple(map(renamed, network.notes)))
