"""Waits and the number in the system from a trace alone, with no random numbers.

docs/spitzer.md derives the method and measures its errors.
"""

from corrq.methods.spitzer.predictor import Predictor

__all__ = ["Predictor"]
