"""Write values as the lines of a file."""


def rows(template, values):
    """Write a line for each value: {x} has a decimal point, {c} a comma, and {i} counts."""
    return "".join(
        template.format(i=i, x=x, c=str(x).replace(".", ",")) + "\n" for i, x in enumerate(values)
    )
