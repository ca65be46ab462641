"""Rerun the studies of Luo and Shang (2016): redraw plots/paper, and refill docs/paper.md."""

import argparse
import sys
from pathlib import Path

from figures import draw_all
from page import filled
from studies import SMALL, Size, Studies

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "paper.md"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sizes = parser.add_mutually_exclusive_group()
    sizes.add_argument("--small", action="store_true", help="a few instances, into out/paper")
    sizes.add_argument("--all", action="store_true", help="find the optimum of every instance")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write figures and page here")
    flags = parser.parse_args()
    size = SMALL if flags.small else Size(solved=None) if flags.all else Size()
    # A small run must not overwrite the published figures.
    out = flags.out or (ROOT / "out" / "paper" if flags.small else None)
    folder, page = (out, out / PAGE.name) if out else (ROOT / "plots" / "paper", PAGE)
    folder.mkdir(parents=True, exist_ok=True)

    results = Studies(size).run()
    draw_all(results, folder)
    page.write_text(filled(PAGE.read_text(encoding="utf-8"), results), encoding="utf-8")
    print(f"Wrote {page}, and the figures in {folder}", file=sys.stderr)


if __name__ == "__main__":
    main()
