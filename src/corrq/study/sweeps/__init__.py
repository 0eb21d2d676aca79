"""One case at many settings: the points, their batches, and their values."""
