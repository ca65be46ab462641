"""`python -m benchmarks [NAME ...]` prints each benchmark's table."""

import os
import subprocess
import sys

NAMES = (
    "engines",
    "optimum",
    "tuning",
    "stepping",
    "tables",
    "forecasts",
    "receipts",
    "wholesaler",
    "player",
    "workbench",
    "economy",
    "release",
)
SLOW = ("cash_aware",)  # run only when named

if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    if unknown := set(sys.argv[1:]) - {*NAMES, *SLOW}:
        sys.exit(f"Unknown benchmark {min(unknown)!r}; choose from {', '.join(NAMES + SLOW)}")
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}\n", flush=True)
        # A process of its own, or it would inherit the last one's peak memory.
        code = f"from benchmarks.{name} import main; main()"
        if status := subprocess.run([sys.executable, "-c", code]).returncode:
            sys.exit(status)
