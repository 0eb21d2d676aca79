"""Put the stamps of a log on one clock, whatever zones they name."""

import datetime as dt
import re

from corrq._support.errors import CorrqError

_HOURS_EAST = {
    name: hours
    for hours, names in {
        -10: "HST",
        -9: "AKST HDT",
        -8: "PST AKDT",
        -7: "MST PDT",
        -6: "CST MDT",
        -5: "EST CDT",
        -4: "AST EDT CLT",
        -3.5: "NST",
        -3: "ADT BRT CLST",
        -2.5: "NDT",
        -2: "BRST",
        0: "WET",
        1: "CET MET MEZ BST WEST WAT",
        2: "EET OEZ CEST MEST MESZ SAST",
        3: "EEST OESZ IDT MSK",
        8: "AWST HKT SGT",
        9: "JST KST",
        9.5: "ACST",
        10: "AEST",
        10.5: "ACDT",
        11: "AEDT",
        12: "NZST",
        13: "NZDT",
    }.items()
    for name in names.split()
}
# India, Ireland and Israel share IST. Only the name for the other half of the year tells which.
_IST_BESIDE = {"GMT": 1, "IDT": 2}
# China has a CST too, and Arabia an AST. Beside an American zone, they are American.
_ALSO_ASIAN, _AMERICAN = ("CST", "AST"), re.compile("[ACEMP][SD]T")

ZONE_NAMES = frozenset({*_HOURS_EAST, "IST", "UTC", "GMT"})


class Clock:
    """The clock of a log: that of the first zone that any of its stamps names.

    If that is UTC or an offset, the instants are in UTC, and `zone` tells the time of day. If it is
    a name such as CET, they stay local times, so a log with one name needs no offset for it.
    """

    def __init__(self) -> None:
        self._first = ""

    @property
    def zone(self) -> dt.timezone | None:
        return stated_zone(self._first)

    def ahead(self, label: str) -> int:
        """Return the seconds to take from a stamp that ends in this offset or name."""
        self._first = self._first or label
        if not label or (label == self._first and not self.zone):
            return 0
        return _east(label, self._first) - (0 if self.zone else _east(self._first, label))


def stated_zone(label: str) -> dt.timezone | None:
    """Return the zone of an offset or of UTC, and None for any other name."""
    if offset := re.search(r"([-+])([01]\d):?(\d\d)?", label):
        shift = dt.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return dt.timezone(-shift if offset[1] == "-" else shift)
    return dt.UTC if label in ("Z", "UTC", "GMT") or re.search(r"\d", label) else None


def _east(label: str, other: str) -> int:
    """Return the seconds east of Greenwich of a zone that stands in one log with another."""
    if zone := stated_zone(label):
        return int(zone.utcoffset(None).total_seconds())
    hours = _IST_BESIDE.get(other) if label == "IST" else _HOURS_EAST.get(label)
    if hours is None or (label in _ALSO_ASIAN and not _AMERICAN.fullmatch(other)):
        raise CorrqError(
            f"The stamps are in both {other} and {label}, and the name {label} does not tell its "
            "offset. Write offsets in place of the names, as in +02:00."
        )
    return round(3600 * hours)
