"""The public Python API, which docs/python.md describes. Bad input raises `CorrqError`."""
