"""Results as JSON."""

import json
from typing import Any

_MOST_INDENTED = 5_000  # firms


def json_text(data: dict[str, Any]) -> str:
    """Indented for reading, unless there is far too much to read: Python indents slowly."""
    firms = data.get("firms")
    is_vast = isinstance(firms, dict) and len(firms) > _MOST_INDENTED
    return json.dumps(data, indent=None if is_vast else 2, allow_nan=False)
