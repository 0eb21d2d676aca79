"""Step 1 of the paper's procedure: statistics of service times, from the trace alone."""

from corrq.statistics.estimation.summary import STATISTICS, Character, Estimate, estimate_traces

__all__ = ["STATISTICS", "Character", "Estimate", "estimate_traces"]
