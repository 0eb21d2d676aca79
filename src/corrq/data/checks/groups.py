"""Find a column that divides the jobs into groups with unlike times, such as two stations."""

import re
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from corrq.data.table import Array

_STATION = re.compile(
    r"station|machine|server|queue|desk|counter|host|node|partition|resource|device|equipment"
    r"|work.?cent|facility|location|branch|instance|cluster|checkout|maschine|anlage"
    r"|(?<![a-z])(line|lane|cell|site|tool|plant|room|till|oven|press|pool|dock|gate|bay)(?![a-z])"
)
# One queue serves jobs of many kinds, and these are meant to take unlike times.
_KIND_OF_JOB = re.compile(
    r"type|kind|class|categ|product|item|part|sku|size|prior|outcome|result|stat(e|us)|reason"
    r"|method|code|success|error|customer|user|label|path|url|endpoint"
)
_LEAST_RATIO_OF_STATIONS = 1.25
_LEAST_RATIO_OF_OTHERS = 2
_LEAST_RATIO_OF_FEW = 100
_FALSE_ALARMS = 0.001  # For each column.
_STRETCHES = 20


class UnlikeGroups(NamedTuple):
    share: float  # Of the variance of the log durations, that between the groups.
    typical: dict[str, float]  # The geometric mean of each group.


def unlike_groups(
    name: str, codes: Array, values: Sequence[str], durations: Array
) -> UnlikeGroups | None:
    """Compare positive durations, in the order of the file, by the value that each code numbers."""
    logs = np.log(durations)
    sizes = np.bincount(codes, minlength=len(values))
    means = np.bincount(codes, logs, len(values)) / sizes
    common = np.flatnonzero(sizes >= 5)
    if len(common) < 2:
        return None
    numbers = np.array(
        [x if re.fullmatch(r"[0-9]+(\.[0-9]+)?", x) else "nan" for x in values], float
    )
    numbered = common[np.isfinite(numbers[common])]
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    share = means[codes].var() / logs.var()
    # Durations that grow with a number, such as a quantity, are one stream.
    grows = len(numbered) > 3 and abs(np.corrcoef(numbers[numbered], means[numbered])[0, 1]) > 0.8
    is_unlike = share > 0.5 and np.ptp(means[common]) > np.log(3) and not grows
    # A few jobs hardly show in that share, even if they are most of the work.
    slowest = common[means[common].argmax()]
    is_most_work = durations[codes == slowest].sum() > durations.sum() / 2
    is_far_slower = means[slowest] - np.median(logs) > np.log(_LEAST_RATIO_OF_FEW)
    is_unlike |= is_most_work and is_far_slower and not grows
    if _STATION.search(words) and not re.search("length|size|count\\b|nodes|depth", words):
        is_unlike |= _differ(codes, logs, _LEAST_RATIO_OF_STATIONS)
    elif not _KIND_OF_JOB.search(words) and not len(numbered) and _are_interleaved(codes):
        is_unlike |= _differ(codes, logs, _LEAST_RATIO_OF_OTHERS)
    typical = {values[code]: float(np.exp(means[code])) for code in common.tolist()}
    return UnlikeGroups(share, typical) if is_unlike else None


def _are_interleaved(codes: Array) -> bool:
    return int(np.count_nonzero(np.diff(codes))) > 2 * _STRETCHES


def _differ(codes: Array, logs: Array, ratio: float) -> bool:
    """Do the geometric means of two sizeable groups differ by this ratio, and beyond chance?

    Autocorrelation makes the usual standard error too small. So it is widened by the lag-1 within
    the groups, and also estimated from how the difference varies between stretches of the file.
    The larger of the two counts.
    """
    sizes = np.bincount(codes)
    groups = np.flatnonzero(sizes >= max(15, len(codes) / 100))
    if len(groups) < 2:
        return False
    means = np.bincount(codes, logs) / sizes
    errors = (logs - means[codes]) / sizes[codes]  # What each job adds to the error of its mean.
    by_stretch = np.zeros((len(sizes), _STRETCHES))
    np.add.at(by_stretch, (codes, np.arange(len(codes)) * _STRETCHES // len(codes)), errors)
    one, other = (groups[indices] for indices in np.triu_indices(len(groups), 1))
    of_means = np.maximum(np.bincount(codes, errors**2), np.var(logs - means[codes]) / sizes)
    in_groups = (logs - means[codes])[np.argsort(codes, kind="stable")]
    lag_one = np.nan_to_num(np.corrcoef(in_groups[:-1], in_groups[1:])[0, 1]).clip(0, 0.99)
    of_means *= (1 + lag_one) / (1 - lag_one)
    variance = np.maximum(
        of_means[one] + of_means[other], ((by_stretch[one] - by_stretch[other]) ** 2).sum(axis=1)
    )
    beyond_chance = NormalDist().inv_cdf(1 - _FALSE_ALARMS / 2 / len(one)) * np.sqrt(variance)
    return bool(
        (np.abs(means[one] - means[other]) > np.maximum(beyond_chance, np.log(ratio))).any()
    )
