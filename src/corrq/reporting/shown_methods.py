"""The methods that a table or a figure shows, chosen by their attributes in the registry."""

from corrq.methods import METHODS, RENEWAL, SHUFFLED, SHUFFLED_ARRIVALS, SHUFFLED_SERVICE

_REFERENCES = [name for name, method in METHODS.items() if method.is_reference]

MAIN = [name for name, method in METHODS.items() if method.is_main]
PAPERS = [name for name, method in METHODS.items() if method.is_papers]
#: Those that the paper does not have, after the references and the paper's own.
BEYOND_PAPER = [*_REFERENCES, RENEWAL, *(name for name in MAIN if name not in PAPERS)]
#: Those that are meant for every case, and whose errors can so be compared across cases.
GENERAL = [name for name in MAIN if name not in _REFERENCES and METHODS[name].scope is None]
#: Those that tell the order of the service times from that of the arrivals.
BY_STREAM = [*_REFERENCES, SHUFFLED_SERVICE, SHUFFLED_ARRIVALS, SHUFFLED]
#: Those whose choices of a capacity or a stock a report sets side by side.
DECIDING = [*_REFERENCES, SHUFFLED, RENEWAL]

_OF_QUEUE_ITSELF = [
    name for name in MAIN if name in _REFERENCES or METHODS[name].work == "simulated"
]
#: The queue itself, and then the approximations from the most refined to the crudest.
BEST_FIRST = [*_OF_QUEUE_ITSELF, *(name for name in reversed(MAIN) if name not in _OF_QUEUE_ITSELF)]
