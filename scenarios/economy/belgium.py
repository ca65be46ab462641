"""The economy that the three studies share: synthetic firms on Belgium's input-output table.

The tables were prepared for T. W. Alleman's pyIEEM. Their ratings of inputs and days of stock
follow A. Pichler and others (2022). docs/studies.md has the references.
"""

import sys
from pathlib import Path

import chainsim

FIRMS, TERMS = 500, 9  # terms are in weeks, as near as they come to net 60
NAMES = ("flows", "output", "critical", "stock-days")
SLUMP = {"kind": "demand", "group": "*", "factor": 0.6, "start": 2, "end": 14}
UNPAID = {"kind": "payment-stop", "group": "*", "share": 0.1, "start": 2, "end": 7}


def economy(periods: int, **assumed: object) -> chainsim.Scenario:
    """From the folder that the command line names. Cash is thin, so that some firms default."""
    folder = Path(sys.argv[1]) if len(sys.argv) == 2 else None
    files = [folder / f"belgium-{name}.csv" for name in NAMES] if folder else []
    if not files or not all(file.is_file() for file in files):
        wanted = ", ".join(f"belgium-{name}.csv" for name in NAMES)
        sys.exit(f"usage: {Path(sys.argv[0]).name} FOLDER, a folder with {wanted}")
    flows, output, critical, stock = files
    keys = {"periods": periods, "terms": TERMS, "cash_days": 5} | assumed
    return chainsim.import_economy(flows, output, FIRMS, critical=critical, stock=stock, **keys)
