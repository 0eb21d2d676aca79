"""What a queue can have beyond the paper's. A method declines any that it does not declare."""

from enum import Enum


class Feature(Enum):
    """Each value is the reason that a method gives for declining."""

    SERVERS = "the method is for one server"
    DEPENDENT_ARRIVALS = "the method needs independent interarrival times"
    CAPACITY = "the method is for a queue with endless room"
    PATIENCE = "the method is for customers who never give up"
    SCHEDULE = "the method is for servers that are always there"
    REPLAY = "the method is for a steady state, and not for a log as it happened"
