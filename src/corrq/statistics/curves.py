"""Step 3 of the paper's procedure: a curve I(ρ) through the values that Eq. 1 implies."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from corrq._support.arrays import Floats
from corrq._support.errors import CorrqError, Unavailable
from corrq._support.registry import Registry

Form = str  # the name of one of `FORMS`
INTERPOLATE = "interpolate"


def _anchored(rho: Floats, g: float, scv: float, limit: float) -> Floats:
    return scv + (limit - scv) * rho**g


def _power(rho: Floats, g: float, scv: float, limit: float) -> Floats:
    return 1.0 + (limit - 1.0) * rho**g


def _log(rho: Floats, g: float, scv: float, limit: float) -> Floats:
    return limit + g * np.log(rho)


#: The forms that have a parameter, in the order that `auto` prefers among equals.
FORMS: Registry[Callable[[Floats, float, float, float], Floats]] = Registry(
    "form", {"anchored": _anchored, "power": _power, "log": _log}, ["auto", INTERPOLATE]
)

#: The utilizations at which the paper fits I(ρ), and the default for every table of waits.
UTILIZATIONS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_EXPONENTS = np.concatenate([[0.0], np.geomspace(1e-4, 100, 61)])
_POSITIVE = np.geomspace(1e-6, 1e6, 121)  # the parameter of any other form


@dataclass(frozen=True)
class Curve:
    """The curve I(ρ). Call it with a utilization.

    Attributes
    ----------
    form
        One of these:

        - "anchored": c² + (I_x - c²) ρ^g
        - "power": 1 + (I_x - 1) ρ^g, the paper's form for Tables 1, 3, 7 and 9
        - "log": I_x + g ln ρ, the paper's form for Table 5
        - "interpolate": a monotone cubic through (0, c²), the implied points and any (1, I_x)
        - the name of a form that `corrq.form` has made
    parameter
        The fitted g, or None where the form has none or it has no effect.
    utilizations, implied
        The points that were fitted: each ρ, and the I(ρ) that Eq. 1 implies there.
    """

    form: Form
    scv: float
    limit_dispersion: float | None
    utilizations: Sequence[float]
    implied: Sequence[float]
    parameter: float | None = None
    unsettled: Sequence[float] = ()  # the utilizations whose points come from too short a run

    def __repr__(self) -> str:
        g = "" if self.parameter is None else f", g={self.parameter:.4g}"
        return f"Curve({self.form}{g}, {len(self.implied)} points)"

    def __call__(self, rho: float) -> float:
        if not isinstance(rho, Real) or not 0 <= rho <= 1 or (rho == 0 and self.form == "log"):
            raise CorrqError(f"rho = {rho!r}: must be one utilization, between 0 and 1")
        return float(self.values(np.array([rho]))[0])

    def variability(self, rho: float) -> float:
        """I(ρ), provided that a service time can have it."""
        if (value := self(rho)) < 0:
            raise Unavailable(
                f"the {self.form} form gives I(ρ) = {value:.3g}, and no service time has a "
                "negative variance; use the form anchored or interpolate"
            )
        return value

    def outline(self) -> tuple[list[float], list[float]]:
        """Points to draw the curve through, as far as it is known."""
        end = max(self.utilizations, default=1.0) if self.limit_dispersion is None else 1.0
        rho = end * np.linspace(0.005, 1, 100)
        return rho.tolist(), self.values(rho).tolist()

    def values(self, rho: Floats) -> Floats:
        """I(ρ) at many utilizations."""
        if self.form == INTERPOLATE:
            return self._interpolate(rho)
        assert self.limit_dispersion is not None
        return FORMS[self.form](rho, self.parameter or 0.0, self.scv, self.limit_dispersion)

    def _interpolate(self, rho: Floats) -> Floats:
        from scipy.interpolate import PchipInterpolator

        # Sampling error can put an implied value just below zero, where no variance can be.
        points = [
            (0.0, self.scv),
            *zip(self.utilizations, np.maximum(self.implied, 0), strict=True),
        ]
        if self.limit_dispersion is not None:
            points.append((1.0, self.limit_dispersion))
        if len(points) == 1:
            return np.full(len(rho), self.scv)
        x, y = np.transpose(sorted(points))
        return np.maximum(PchipInterpolator(x, y)(np.minimum(rho, x[-1])), 0.0)

    def fitted(self) -> "Curve":
        """This curve with the g of least squares on I(ρ), unweighted, as in the paper."""
        if self.form == INTERPOLATE:
            return self
        assert self.limit_dispersion is not None
        rho, implied = np.array(self.utilizations), np.array(self.implied)
        if self.form == "log":
            slope = np.log(rho) @ (implied - self.limit_dispersion) / (np.log(rho) @ np.log(rho))
            return replace(self, parameter=float(slope))
        form, ends = FORMS[self.form], (self.scv, self.limit_dispersion)
        at_zero = {"anchored": self.scv, "power": 1.0}.get(self.form)
        if at_zero is not None and abs(self.limit_dispersion - at_zero) <= 1e-9 * at_zero:
            return replace(self, parameter=None)

        def squares(g: float) -> float:
            with np.errstate(over="ignore"):
                total = float(np.sum((form(rho, g, *ends) - implied) ** 2))
            return total if math.isfinite(total) else math.inf

        best = _least(squares, _POSITIVE if at_zero is None else _EXPONENTS)
        curve = replace(self, parameter=best)
        if not np.isfinite([squares(best), *curve.outline()[1]]).all():
            raise CorrqError(
                f"The form {self.form} is not a finite number at every ρ up to 1, with c² = "
                f"{self.scv:.4g}, I_x = {self.limit_dispersion:.4g} and the parameter {best:.4g}."
            )
        return curve

    def prediction_error(self) -> float | None:
        """The root mean square of ln(predicted / given), for each Poisson wait without its point.

        On the points themselves interpolation has no error, so only this compares forms fairly.
        A plain relative error would favour a curve that is too low, which cannot miss by over 100%.
        """
        if len(self.utilizations) < 2:
            return None
        squares = []
        for i, (rho, implied) in enumerate(zip(self.utilizations, self.implied, strict=True)):
            others = replace(
                self,
                utilizations=np.delete(self.utilizations, i).tolist(),
                implied=np.delete(self.implied, i).tolist(),
            )
            predicted, given = (max(1 + value, 0.01) for value in (others.fitted()(rho), implied))
            squares.append(math.log(predicted / given) ** 2)
        return math.sqrt(sum(squares) / len(squares))


def _least(squares: Callable[[float], float], scanned: Floats) -> float:
    """The best parameter in this range. A scan comes first, as the sum can have several minima."""
    from scipy.optimize import minimize_scalar

    best = int(np.argmin([squares(g) for g in scanned]))
    bounds = scanned[max(best - 1, 0)], scanned[min(best + 1, len(scanned) - 1)]
    with np.errstate(invalid="ignore"):  # where a user's form is not finite
        refined = minimize_scalar(
            squares, bounds=bounds, method="bounded", options={"xatol": 1e-12}
        )
    return float(min(scanned[best], refined.x, key=squares))


def fit_forms(
    utilizations: Sequence[float], implied: Sequence[float], scv: float, limit: float | None
) -> dict[Form, Curve]:
    """Every form that applies. Without an I_x to anchor on, that is interpolation alone."""
    forms = [*FORMS, INTERPOLATE] if limit is not None and len(implied) else [INTERPOLATE]
    points = list(utilizations), list(implied)
    return {form: Curve(form, scv, limit, *points).fitted() for form in forms}


def choose_form(curves: dict[Form, Curve], wanted: Form) -> Form:
    """The wanted form if it applies, else the one that predicts best and is nowhere negative."""
    if wanted != "auto" and wanted in curves:
        return wanted
    errors = {
        form: error
        for form, curve in curves.items()
        if min(curve.outline()[1]) >= 0 and (error := curve.prediction_error()) is not None
    }
    return min(errors, key=lambda form: round(errors[form], 9), default=INTERPOLATE)
