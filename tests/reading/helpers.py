"""Write values as the lines of a file, and read them back."""

from corrq.data.options import Caller, Reading
from corrq.data.read import jobs_in, read_jobs


def rows(template, values):
    """Write a line for each value: {x} has a decimal point, {c} a comma, and {i} counts."""
    return "".join(
        template.format(i=i, x=x, c=str(x).replace(".", ",")) + "\n" for i, x in enumerate(values)
    )


def read(path, column=None, **options):
    return read_jobs(path, Reading(column=column, **options), Caller.COMMAND_LINE)


def given(data, **options):
    return jobs_in(data, Reading(**options), Caller.PYTHON)
