"""Search the student's own code for a small edit that makes it pass.

`source` reads the code, `edits` and `statements` propose changes of the `kinds`, `sandbox` runs
them, and `mending` steers.
"""
