"""The pipeline's stages, as functions in memory. The scripts and the Python API both call them."""
