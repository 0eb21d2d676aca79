"""Distributions and processes of times. Their arguments are the keys of a configuration.

>>> from corrq import models
>>> models.TES(low=-0.2, high=0.2, marginal=models.Exponential(rate=0.8)).mean
1.25

The classes that are imported here are public. Importing a process also makes it a `kind`.
"""

from corrq.models.arta import ARTA as ARTA
from corrq.models.departures import Departures as Departures
from corrq.models.distributions import Deterministic as Deterministic
from corrq.models.distributions import Distribution as Distribution
from corrq.models.distributions import Erlang as Erlang
from corrq.models.distributions import Exponential as Exponential
from corrq.models.distributions import Gamma as Gamma
from corrq.models.distributions import Hyperexponential as Hyperexponential
from corrq.models.distributions import Lognormal as Lognormal
from corrq.models.distributions import Uniform as Uniform
from corrq.models.distributions import Weibull as Weibull
from corrq.models.failures import Failures as Failures
from corrq.models.independent import Independent as Independent
from corrq.models.map import MAP as MAP
from corrq.models.mmpp import MMPP as MMPP
from corrq.models.process import Process as Process
from corrq.models.superposition import Streams as Streams
from corrq.models.superposition import Superposition as Superposition
from corrq.models.switching import Switching as Switching
from corrq.models.tes import TES as TES

__all__ = [name for name in dir() if name[0].isupper()]
