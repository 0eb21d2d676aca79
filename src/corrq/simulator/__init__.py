"""The simulator: one driver, a few kernels, and replications that any number of jobs can share."""
