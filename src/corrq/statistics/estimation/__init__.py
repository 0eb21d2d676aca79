"""Step 1 of the paper's procedure: statistics of service times, from the trace alone."""

from corrq.statistics.estimation.summary import Character, Estimate, estimate_traces

__all__ = ["Character", "Estimate", "estimate_traces"]
