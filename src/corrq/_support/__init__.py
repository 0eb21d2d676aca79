"""What every layer uses: errors, files, compiled kernels, array types and random streams."""
