"""Intervals for the process behind measured times, by a jackknife over blocks of the trace."""
