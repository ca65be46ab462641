"""The process and its machine: writing files, memory, signals, and users' own code."""
