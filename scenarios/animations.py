"""Redraw the gallery's films: `python scenarios/animations.py`."""

from pathlib import Path

import chainsim

HERE = Path(__file__).parent
TITLES = {
    "cascade": "A customer stops paying, and the default climbs the chain",
    "firm": "One firm on trade credit",
}


def main() -> None:
    for name, title in TITLES.items():
        path = HERE.parent / "plots" / f"{name}.gif"
        chainsim.animate(chainsim.load(HERE / f"{name}.toml"), path, title=title)
        print(f"Wrote {path}: {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
