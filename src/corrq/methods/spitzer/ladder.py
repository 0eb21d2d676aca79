"""The block lengths n at which the series is evaluated: all up to 16, then 4 to the octave."""

import numpy as np

from corrq._support.arrays import Integers

DENSE = 16

#: Each length is the sum of two earlier ones, so one convolution gives its arrival time.
LENGTHS: Integers = np.concatenate(
    [np.arange(1, DENSE + 1), np.outer(2 ** np.arange(2, 47), [5, 6, 7, 8]).ravel()]
)
