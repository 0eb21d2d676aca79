"""The kind of dependence in a sequence of times."""

from corrq.study.results import Description

#: A model is called autocorrelated if its I_x is further than this from its c².
_APART = 0.10


def kind_of_dependence(stream: Description) -> str:
    """What the trace shows, unless the model knows better."""
    seen, exact = stream.statistics.estimate.character, stream.statistics.exact
    scv = stream.statistics.moments.scv
    if exact is None or seen == "periodic" or scv == 0:
        return seen
    if abs(exact.limit_dispersion / scv - 1) > _APART:
        return "positive" if exact.limit_dispersion > scv else "negative"
    return seen if seen in ("positive", "negative") else "independent"
