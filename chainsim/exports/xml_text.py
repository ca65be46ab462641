"""Text that XML can hold."""

import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """The text, with each character that XML forbids spelled out as in Python."""
    return _FORBIDDEN.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
