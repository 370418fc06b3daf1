"""Time HiGHS on a job. Called as CAP ARGUMENT..., with CPU seconds and geokm's own arguments.

It prints the steps by which its plan and bound improved. Only CPU time inside HiGHS counts, on one thread.
"""
import json
import math
import os
import sys
import threading
import time
from typing import Any, NoReturn

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from job import Job, column

GAP = 0.001  # geokm's default epsilon
MOST_PAIRS = 1_000_000  # HiGHS needs gigabytes for a model with many more

Constraint = tuple[Any, float, float]  # rows, and the limits that all of them have


class Run:
    """HiGHS's own time limit is by the wall clock, so this one watches the CPU time from outside."""

    def __init__(self, cap: float) -> None:
        self.cap = cap
        self.spent = 0.0
        self.started = 0.0
        self.steps: list[dict[str, float | None]] = []

    def note(self, seconds: float, value: float, bound: float) -> None:
        step = {name: abs(x) if math.isfinite(x) else None for name, x in (("value", value), ("bound", bound))}
        if not self.steps or any(self.steps[-1][name] != step[name] for name in step):
            self.steps.append(step | {"seconds": seconds})

    def now(self) -> float:
        return self.spent + time.process_time() - self.started

    def finish(self, seconds: float) -> NoReturn:
        version = f"HiGHS {highspy.Highs().version()}"
        print(json.dumps({"seconds": min(seconds, self.cap), "steps": self.steps, "version": version}), flush=True)
        os._exit(0)  # HiGHS may still be running

    def solve(self, solver: highspy.Highs) -> None:
        def work() -> None:
            solver.run()
            self.spent = self.now()

        thread = threading.Thread(target=work)
        deadline = time.process_time() + self.cap - self.spent
        self.started = time.process_time()
        thread.start()
        while thread.is_alive():
            if time.process_time() > deadline:
                self.finish(self.cap)
            thread.join(0.25)

    def optimise(self, solver: highspy.Highs) -> None:
        def watch(event: Any) -> None:
            self.note(self.now(), event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)

        solver.cbMipInterrupt.subscribe(watch)
        solver.cbMipImprovingSolution.subscribe(watch)
        self.solve(solver)
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
        info = solver.getInfo()
        is_linear = info.mip_node_count < 0
        value = info.objective_function_value
        self.note(self.spent, value, value if is_linear else info.mip_dual_bound)


def model(costs: NDArray[Any], whole: int, constraints: list[Constraint]) -> highspy.Highs:
    """Minimise costs over variables from 0 to 1, of which the first are whole numbers."""
    matrix = sparse.vstack([sparse.csr_array(rows) for rows, _, _ in constraints], format="csr")
    lower = np.concatenate([np.full(rows.shape[0], low) for rows, low, _ in constraints])
    upper = np.concatenate([np.full(rows.shape[0], high) for rows, _, high in constraints])
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": GAP}.items():
        solver.setOptionValue(name, value)
    n = len(costs)
    solver.addVars(n, np.zeros(n), np.ones(n))
    solver.changeColsCost(n, np.arange(n), costs)
    solver.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, np.uint8))
    solver.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return solver


def covering(job: Job) -> highspy.Highs:
    """Set covering, or Church and ReVelle's maximal covering: a variable for each site, then for each point."""
    n, m, options = len(job.points), len(job.sites), job.options
    point, site = job.pairs_in_reach()
    reach = sparse.csr_array((np.ones(len(point)), (point, site)), shape=(n, m))
    if options.objective == "fewest" and not options.cover:
        return model(np.ones(m), m, [(reach[job.demand > 0], 1, np.inf)])
    count = np.concatenate([np.ones(m), np.zeros(n)])
    served = np.concatenate([np.zeros(m), job.demand])
    reached = (sparse.hstack([reach, -sparse.eye_array(n)]), 0, np.inf)
    if options.cover:
        least = float(options.cover.rstrip("%")) / 100 * job.demand.sum()
        return model(count, m, [reached, (served[None], least, np.inf)])
    return model(-served, m, [reached, (count[None], 0, options.k)])


def usable_pairs(job: Job, service: NDArray[Any], opening: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    (n, m), options = service.shape, job.options
    limit = np.full(n, np.inf)
    if not (options.k or options.capacity or options.min_load):
        limit = (service + opening).min(axis=1)  # nobody pays more than it costs to open another site and go there
    elif options.capacity and options.k and n * m > MOST_PAIRS:
        nearest = min(m, max(MOST_PAIRS // n, 3 * m // options.k))  # three sites' worth, at least
        limit = np.partition(service, nearest - 1, axis=1)[:, nearest - 1]
    return np.nonzero(service <= limit[:, None])


def location(job: Job) -> highspy.Highs:
    """The strong facility-location model: a variable for each site, then for each pair."""
    m, options = len(job.sites), job.options
    power = options.power or (1 if options.matrix else 2)
    service = (options.rate or 1) * job.demand[:, None] * job.distances()**power
    opening = column(job.sites, options.weights, 0)
    load = column(job.points, options.load, job.demand)
    point, site = usable_pairs(job, service, opening)
    pair, every_site, width = np.arange(len(point)), np.arange(m), m + len(point)

    def rows(values: Any, row: NDArray[Any], variable: NDArray[Any]) -> sparse.csr_array:
        return sparse.csr_array((np.broadcast_to(values, len(row)), (row, variable)), shape=(row.max() + 1, width))

    costs = np.concatenate([opening, service[point, site]])
    shares, loads = rows(1.0, point, m + pair), rows(load[point], site, m + pair)
    capacity = column(job.sites, options.capacity, np.inf)
    if options.command == "assign" and not options.split:
        sys.exit("assign is modelled only with --split")
    capped = [(loads - rows(capacity, every_site, every_site), -np.inf, 0.0)] if options.capacity else []
    if options.command == "assign":
        most = min(load.sum(), capacity.sum())
        return model(costs, 0, [(shares, 0, 1), (loads.sum(axis=0)[None], most, np.inf), *capped])
    constraints = [(shares, 1, 1), (rows(1.0, pair, m + pair) - rows(1.0, pair, site), -np.inf, 0), *capped]
    if options.capacity:  # implied, but it gives HiGHS good cuts
        constraints.append((rows(capacity, np.zeros(m, int), every_site), load.sum(), np.inf))
    if options.min_load:
        constraints.append((loads - rows(column(job.sites, options.min_load, 0), every_site, every_site), 0, np.inf))
    if options.k:
        constraints.append((rows(1.0, np.zeros(m, int), every_site), options.k, options.k))
    single_source = (options.capacity or options.min_load) and not options.split
    return model(costs, width if single_source else m, constraints)


def bisect_radius(job: Job, run: Run) -> None:
    """The p-centre problem by set covering. Gonzalez's greedy plan is within twice the optimum, and starts it."""
    distances, k = job.distances(), job.options.k
    m = len(job.sites)
    nearest = distances[:, 0]
    for _ in range(k - 1):
        nearest = np.minimum(nearest, distances[:, nearest.argmax()])
    radii = np.unique(distances)
    low, high = np.searchsorted(radii, [nearest.max() / 2, nearest.max()])
    while radii[high] > radii[low] * (1 + GAP):
        middle = (low + high) // 2
        solver = model(np.ones(m), m, [(1.0 * (distances <= radii[middle]), 1, np.inf), (np.ones((1, m)), 0, k)])
        solver.setOptionValue("mip_max_improving_sols", 1)  # any k sites will do
        run.solve(solver)
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            low = middle + 1
        else:
            is_open = np.array(solver.getSolution().col_value) > 0.5
            high = np.searchsorted(radii, distances[:, is_open].min(axis=1).max())
        run.note(run.spent, radii[high], radii[low])


def main(cap: float, words: list[str]) -> None:
    job, run = Job(words), Run(cap)
    if job.options.objective == "farthest":
        bisect_radius(job, run)
    else:
        run.optimise(covering(job) if job.options.max_distance else location(job))
    run.finish(run.spent)


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
