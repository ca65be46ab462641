"""Bytes from disk, and the text that they hold in whatever encoding they were saved."""

import codecs
import re
import stat
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.tables.limits import past_limit

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\x89PNG": "a picture",
    b"PAR1": "a Parquet file",
}
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5"]
_SAMPLE_BYTES = 200_000
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def read_text(path: Path, limit_bytes: int) -> str:
    """A text file in UTF-8, UTF-16 or Windows-1252, with every line ended by a line feed."""
    text, _ = decode(read_bytes(path, limit_bytes), str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder, not a file")
        if status.st_size <= limit_bytes:
            with path.open("rb") as file:
                data = file.read(limit_bytes + 1)  # a pipe states no size
            if len(data) <= limit_bytes:
                return data
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"cannot read {path}: there is no such file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {cause}") from error
    raise past_limit(str(path), limit_bytes, "bytes")


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its encoding where that had to be inferred."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {kind}, which cannot be read here; save it as plain text")
    data = data.removeprefix(codecs.BOM_UTF8)
    if known := _marked_encoding(data) or encoding:
        return _decode_as(data, name, known), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        return _decode_legacy(data, name)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each digit and separator.
    start = data[:1000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, row {line}: the text is not valid {encoding}; "
            "check `encoding`, or save the file again as UTF-8"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f'{name}: encoding {encoding!r} is unknown; write it like "utf-8" or "cp1252"'
        ) from None


def _decode_legacy(data: bytes, name: str) -> tuple[str, str]:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    runs = re.findall("[^\0-\x7f]+", sample.decode("utf-8", "surrogateescape"))
    stray = [run for run in runs if re.search("[\udc80-\udcff]", run)]
    if len(runs) >= 2 * len(stray) and all(len(run) < 3 for run in stray):
        text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        return text, "UTF-8 with some Windows-1252"
    if _is_other_script(sample):
        raise _unknown_code_page(data, sample, name)
    return data.decode("cp1252", "replace"), "Windows-1252"


def _is_other_script(sample: bytes) -> bool:
    """Western text has accents here and there; other scripts fill whole words with high bytes."""
    in_words = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    return 2 * in_words >= len(re.findall(rb"[\x80-\xff]", sample))


def _unknown_code_page(data: bytes, sample: bytes, name: str) -> InputError:
    """A few names are too little to tell code pages apart, so the guess is only offered."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_CODE_PAGES).best()
    line = next(at for at, text in enumerate(data.splitlines(), 1) if not text.isascii())
    return InputError(
        f"{name}, row {line}: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8, "
        f'or for a table set `encoding`, perhaps to "{best.encoding if best else _CODE_PAGES[0]}"'
    )
