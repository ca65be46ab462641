"""`python -m benchmarks [NAME ...]` prints each benchmark's table."""

import os
import sys
from importlib import import_module

NAMES = ("engines", "optimum", "tables", "player", "large_chain")

if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}\n")
        import_module(f"benchmarks.{name}").main()
