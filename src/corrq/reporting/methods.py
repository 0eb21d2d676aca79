"""The one name, colour and marker of each method. The colours are safe for colour-blind readers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    marker: str


METHODS = {
    "simulation": Look("Simulation", "#000000", "o"),
    "exact": Look("Exact", "#56B4E9", "x"),
    "estimate": Look("From the trace", "#D55E00", "o"),
    "independent": Look("Ignoring autocorrelation", "#E69F00", "v"),
    "pk": Look("PK with I_x", "#CC79A7", "^"),
    "zhou_gans": Look("Zhou-Gans", "#999933", "P"),
    "renewal": Look("Approximation", "#0072B2", "s"),
    "spitzer": Look("Spitzer", "#009E73", "D"),
}

#: The methods of the reproduction, which the report keeps apart from what goes beyond it.
PAPER_APPROXIMATIONS = ("independent", "pk", "zhou_gans", "renewal")
PAPER_METHODS = ("simulation", "exact", *PAPER_APPROXIMATIONS)
ALL_METHODS = (*PAPER_METHODS, "spitzer")
