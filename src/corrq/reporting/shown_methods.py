"""The methods that a table or a figure shows, chosen by their attributes in the registry."""

from corrq.methods import METHODS, RENEWAL, SHUFFLED, SHUFFLED_ARRIVALS, SHUFFLED_SERVICE

_REFERENCES = [name for name, method in METHODS.items() if method.is_reference]

PAPERS = [name for name, method in METHODS.items() if method.is_papers]
#: Those that tell the order of the service times from that of the arrivals.
BY_STREAM = [*_REFERENCES, SHUFFLED_SERVICE, SHUFFLED_ARRIVALS, SHUFFLED]
#: Those whose choices of a capacity or a stock a report sets side by side.
DECIDING = [*_REFERENCES, SHUFFLED, RENEWAL]


def main_methods() -> list[str]:
    """A user's own are among these, and may be defined at any time."""
    return [name for name, method in METHODS.items() if method.is_main]


def beyond_paper() -> list[str]:
    """Those that the paper does not have, after the references and the paper's own."""
    return [*_REFERENCES, RENEWAL, *(name for name in main_methods() if name not in PAPERS)]


def general_methods() -> list[str]:
    """Those that are meant for every case, and whose errors can so be compared across cases."""
    return [x for x in main_methods() if x not in _REFERENCES and METHODS[x].scope is None]


def best_first() -> list[str]:
    """The queue itself, and then the approximations from the latest to the crudest."""
    main = main_methods()
    of_queue_itself = [x for x in main if x in _REFERENCES or METHODS[x].work == "simulated"]
    return [*of_queue_itself, *(name for name in reversed(main) if name not in of_queue_itself)]
