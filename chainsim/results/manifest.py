"""run.json, which says what wrote a run folder and which of its files belong to the run."""

import hashlib
import json
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from chainsim.core.errors import InputError
from chainsim.core.section import describe

FORMAT = 1
MANIFEST = "run.json"
SUMMARY = "summary.json"
_BLOCK_BYTES = 2**20

M = TypeVar("M", bound=BaseModel)
FileName = Annotated[str, Field(pattern=r"^[^/\\:.\x00][^/\\:\x00]*$")]  # inside the folder


class Manifest(BaseModel):
    format: Annotated[int, Field(ge=1, strict=True)]
    version: str
    seed: int
    scenario: FileName
    files: dict[FileName, str]  # with the checksum of each


def checksum(content: bytes) -> str:
    """Blind to line ends, which git and editors change on their own."""
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()


def checksum_of(path: Path) -> str:
    """The same for a file, which may be larger than memory."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            digest.update(block.replace(b"\r", b""))
    return digest.hexdigest()


def damaged(folder: Path, cause: str) -> InputError:
    return InputError(f"the run folder {folder} is damaged: {cause}")


def read_file(folder: Path, name: str) -> bytes:
    try:
        return (folder / name).read_bytes()
    except FileNotFoundError:
        raise damaged(folder, f"{name} is missing") from None
    except OSError as error:
        raise InputError(f"cannot read {folder / name}: {error.strerror or error}") from error


def read_json(folder: Path, name: str, model: type[M]) -> M:
    content = read_file(folder, name)
    try:
        data: Any = json.loads(content)
    except (ValueError, RecursionError):
        raise damaged(folder, f"{name} is not valid JSON") from None
    written = data.get("format") if isinstance(data, dict) else None
    if isinstance(written, int) and written > FORMAT:
        raise InputError(
            f"{folder} is a run folder of format {written}, and this chainsim reads up to "
            f"{FORMAT}; upgrade chainsim"
        )
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise damaged(folder, f"{name}: {describe(error)}") from None
