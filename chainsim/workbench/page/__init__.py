"""The workbench's one page. It shares the player's look, and its code for elements and charts."""

import base64
import hashlib
from functools import cache
from importlib.resources import files

import jinja2

from chainsim.pictures.animation.page import COLOURS, player_source
from chainsim.workbench import limits

# They share one scope, in this order.
_OF_THE_PLAYER = ("dom", "numbers", "axes")
_SCRIPTS = (
    *("morph", "state", "server", "parts", "fields", "chart", "map", "editor", "figures"),
    *("changes", "explore", "room_chart", "negotiate", "debrief", "play", "files", "main"),
)


@cache
def page_and_policy() -> tuple[str, str]:
    """The policy lets the page run its own script and no other, and talk only to its server."""
    script = "\n".join(
        [
            *(player_source(f"{x}.js") for x in _OF_THE_PLAYER),
            *(_source(f"{x}.js") for x in _SCRIPTS),
        ]
    )
    template = jinja2.Environment(autoescape=True).from_string(_source("page.html"))
    page = template.render(
        colours=COLOURS, styles=_source("page.css"), script=script, upload_limit=limits.UPLOAD_BYTES
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return page, (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "img-src data:; connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'"
    )


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
