"""Our solvers on the paper's printed inputs, which tells a fault from a difference in inputs."""

from collections.abc import Sequence

from corrq.methods import EXACT, PK, RENEWAL, SIMULATION, TWO_MOMENTS, ZHOU_GANS
from corrq.methods.exact.two_state_mmpp import two_state_mmpp_wait
from corrq.methods.renewal.mixed_erlang import MixedErlang, MixedErlangQueue
from corrq.methods.renewal.service import RenewalQueue
from corrq.methods.zhou_gans import zhou_gans_wait
from corrq.models import Switching
from corrq.models.laws import GammaLaw, Law
from corrq.paper.inputs import ARRIVAL_STAGES, HOLDING, PRINTED
from corrq.paper.published import Cell, last_digit
from corrq.queueing.classical import implied_dispersion
from corrq.queueing.solution import Solution
from corrq.queueing.stock import Costs, cost_curve, optimal_base_stock
from corrq.statistics.curves import Curve


def recompute(cell: Cell, cells: Sequence[Cell]) -> tuple[float, float]:
    """A computed cell's value, and how far the rounding of its printed input can move that."""
    printed, rho = PRINTED[cell.case], float(cell.rho)
    if cell.method == "implied":
        wait = wait_behind(cell, cells).value
        value = implied_dispersion(1 / printed.rate, float(wait), rho)
        highest = 1 / (printed.rate + printed.rate_rounding), float(wait) + last_digit(wait) / 2
        return value, implied_dispersion(*highest, rho) - value
    if cell.method == EXACT:
        (_, sigma1), (sigma2, _) = printed.service["generator"]
        return two_state_mmpp_wait((sigma1, sigma2), tuple(printed.service["rates"]), rho), 0.0
    if cell.method == ZHOU_GANS:
        return zhou_gans_wait(Switching.model_validate(printed.service).suppliers(), rho), 0.0
    if cell.method == TWO_MOMENTS and printed.ignoring:
        p, rate, k = printed.ignoring
        service = MixedErlang({1: 1 - p, k: p}, rate)
        return _read(cell, MixedErlangQueue(service, _arrivals(cell), rho)), 0.0
    return with_variability(cell, printed_variability(cell)), 0.0


def printed_variability(cell: Cell) -> float:
    """The I that the paper uses for a cell of `pk`, `independent` or `renewal`."""
    printed = PRINTED[cell.case]
    if cell.method == RENEWAL:
        curve = Curve(printed.form, 1.0, printed.limit_dispersion, [], [], printed.parameter)
        return curve(float(cell.rho))
    return printed.limit_dispersion if cell.method == PK else printed.scv


def with_variability(cell: Cell, variability: float) -> float:
    """What such a cell would be with this I."""
    mean = 1 / PRINTED[cell.case].rate
    return _read(cell, RenewalQueue(mean, variability, _arrivals(cell), float(cell.rho)))


def wait_behind(implied: Cell, cells: Sequence[Cell]) -> Cell:
    """The printed wait from which a printed I(ρ) was solved."""
    same_row = (cell for cell in cells if (cell.table, cell.rho) == (implied.table, implied.rho))
    return next(cell for cell in same_row if cell.method in (SIMULATION, EXACT))


def _arrivals(cell: Cell) -> Law:
    return GammaLaw(1.0, ARRIVAL_STAGES[cell.arrivals])


def _read(cell: Cell, queue: Solution) -> float:
    if cell.quantity == "mean_wait":
        return queue.mean_wait
    occupancy, costs = queue.occupancy, Costs(HOLDING, float(cell.backorder))
    level = optimal_base_stock(occupancy, costs)
    return level if cell.quantity == "base_stock" else float(cost_curve(occupancy, costs)[level])
