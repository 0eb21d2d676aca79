"""The errors that a user is meant to read."""


class CorrqError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown without a traceback."""


class Unavailable(CorrqError):
    """A method has no sound answer for this queue. The pipeline skips it and reports why."""
