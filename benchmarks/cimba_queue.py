"""One server in cimba, which compiles a model and runs it on an engine in C."""

import cimba as cb

from corrq._support.arrays import Floats


class OneServer(cb.Model):  # type: ignore[misc]
    """As in cimba's own example: a process for the source, and one for the server."""

    gaps: cb.Input[float]
    services: cb.Input[float]
    customers: cb.Param[int]
    line: cb.Container
    mean_wait: cb.Output[float]

    @cb.process  # type: ignore[untyped-decorator]
    def source(self) -> None:
        for _ in range(self.customers):
            self.line.put(1)
            cb.hold(self.gaps.next())

    @cb.process  # type: ignore[untyped-decorator]
    def server(self) -> None:
        for _ in range(self.customers):
            self.line.get(1)
            cb.hold(self.services.next())

    @cb.on_end  # type: ignore[untyped-decorator]
    def measure(self) -> None:
        """By Little's law."""
        self.mean_wait = self.line.mean_level() * cb.now() / self.customers


def cimba_wait(services: Floats, gaps: Floats) -> float:
    model = OneServer()
    model.gaps, model.services = cb.inputs.trace(gaps), cb.inputs.trace(services)
    model.customers = len(services)
    results = cb.Experiment(model, window=cb.Window.until_idle()).run(workers=1)
    return float(results[model].mean_wait.values.item())
