"""The kind of dependence in a sequence of times."""

from corrq.study.results import Description

#: A model is called autocorrelated if its I_x is further than this from its c².
_APART = 0.10


def hidden_extreme(stream: Description) -> tuple[int, float] | None:
    """For departures, a block length whose dispersion lies well outside both c² and I_x."""
    (_, scv, limit), curve = stream.statistics.moments, stream.statistics.upstream_curve
    assert limit is not None
    peak, dip = (pick(curve.items(), key=lambda point: point[1]) for pick in (max, min))
    if peak[1] > (1 + _APART) * max(scv, limit):
        return peak
    return dip if dip[1] < (1 - _APART) * min(scv, limit) else None


def kind_of_dependence(stream: Description) -> str:
    """What the trace shows, unless the model knows better."""
    seen, exact = stream.statistics.estimate.character, stream.statistics.exact
    scv = stream.statistics.moments.scv
    if exact is None or seen == "periodic" or scv == 0:
        return seen
    if abs(exact.limit_dispersion / scv - 1) > _APART:
        return "positive" if exact.limit_dispersion > scv else "negative"
    return seen if seen in ("positive", "negative") else "independent"
