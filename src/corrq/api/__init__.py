"""The public API, which docs/reference/python.md describes. Bad input raises `CorrqError`."""
