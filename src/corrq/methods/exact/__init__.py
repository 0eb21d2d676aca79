"""Numerical solutions of single-server queues. None draws a random number."""
