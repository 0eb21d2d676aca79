"""Our solvers on the paper's printed inputs, which tells a fault from a difference in inputs."""

from collections.abc import Sequence

from corrq.methods.exact.two_state_mmpp import two_state_mmpp_wait
from corrq.methods.renewal.mixed_erlang import MixedErlang, MixedErlangQueue
from corrq.methods.renewal.service import RenewalQueue
from corrq.methods.zhou_gans import zhou_gans_wait
from corrq.models import parse_process
from corrq.models.laws import Gamma
from corrq.paper.inputs import ARRIVAL_STAGES, HOLDING, PRINTED
from corrq.paper.published import Cell, last_digit
from corrq.queueing.classical import implied_dispersion, pollaczek_khinchine_wait
from corrq.queueing.solution import SolvedQueue
from corrq.queueing.stock import Costs, cost_curve, optimal_base_stock
from corrq.statistics.curves import Curve


def replay(cell: Cell, cells: Sequence[Cell]) -> tuple[float, float]:
    """A computed cell's value, and how far the rounding of its printed input can move that."""
    if cell.method != "implied":
        return _compute(cell), 0.0
    wait = next(
        other.value
        for other in cells
        if (other.table, other.rho) == (cell.table, cell.rho)
        and other.method in ("simulation", "exact")
    )
    printed, rho = PRINTED[cell.case], float(cell.rho)
    value = implied_dispersion(1 / printed.rate, float(wait), rho)
    highest = 1 / (printed.rate + printed.rate_rounding), float(wait) + last_digit(wait) / 2
    return value, implied_dispersion(*highest, rho) - value


def _compute(cell: Cell) -> float:
    printed, rho = PRINTED[cell.case], float(cell.rho)
    if cell.method == "pk":
        return pollaczek_khinchine_wait(1 / printed.rate, printed.limit_dispersion, rho)
    if cell.method == "exact":
        (_, sigma1), (sigma2, _) = printed.service["generator"]
        return two_state_mmpp_wait((sigma1, sigma2), tuple(printed.service["rates"]), rho)
    if cell.method == "zhou_gans":
        suppliers = parse_process(printed.service).suppliers()
        assert suppliers
        return zhou_gans_wait(suppliers, rho)
    queue = _independent_queue(cell)
    if cell.quantity == "mean_wait":
        return queue.mean_wait
    occupancy, costs = queue.occupancy, Costs(HOLDING, float(cell.backorder))
    level = optimal_base_stock(occupancy, costs)
    return level if cell.quantity == "base_stock" else float(cost_curve(occupancy, costs)[level])


def _independent_queue(cell: Cell) -> SolvedQueue:
    """The GI/GI/1 queue behind a cell of the methods `renewal` and `independent`."""
    printed, rho = PRINTED[cell.case], float(cell.rho)
    arrivals = Gamma(1.0, ARRIVAL_STAGES[cell.arrivals])
    if cell.method == "renewal":
        curve = Curve(printed.form, 1.0, printed.limit_dispersion, [], [], printed.parameter)
        return RenewalQueue(1 / printed.rate, curve(rho), arrivals, rho)
    if printed.ignoring:
        p, rate, k = printed.ignoring
        return MixedErlangQueue(MixedErlang({1: 1 - p, k: p}, rate), arrivals, rho)
    return RenewalQueue(1 / printed.rate, 1.0, arrivals, rho)  # M/M/1 and GI/M/1
