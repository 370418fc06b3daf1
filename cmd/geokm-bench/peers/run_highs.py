"""Time HiGHS on the strong facility-location model. INPUT holds the opening costs, then the service cost matrix."""
import json
import math
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
import scipy
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

GAP = 0.001  # geokm's default epsilon


def solve(opening: NDArray[Any], service: NDArray[Any], k: int) -> tuple[list[int], float, float]:
    """Return the open sites, the lower bound and the seconds, which leave out building the model."""
    n = len(opening)
    # With a free count, nobody pays more than it costs to open another site and go there.
    limit = np.full(n, np.inf) if k else (service + opening).min(axis=1)
    point, site = np.nonzero(service <= limit[:, None])
    pairs = len(point)
    pair = np.arange(pairs)

    def ones(rows: NDArray[Any], columns: NDArray[Any], height: int) -> sparse.csr_matrix:
        return sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape=(height, n + pairs))

    is_site = np.concatenate([np.ones(n), np.zeros(pairs)])
    constraints = [LinearConstraint(ones(point, n + pair, n), 1, 1),
                   LinearConstraint(ones(pair, n + pair, pairs) - ones(pair, site, pairs), -np.inf, 0)]
    if k:
        constraints.append(LinearConstraint(sparse.csr_matrix(is_site), k, k))
    costs = np.concatenate([opening, service[point, site]])
    start = time.perf_counter()
    result = milp(costs, constraints=constraints, integrality=is_site, bounds=Bounds(0, 1),
                  options={"mip_rel_gap": GAP})
    seconds = time.perf_counter() - start
    if not result.success:
        sys.exit(result.message)
    return np.flatnonzero(result.x[:n] > 0.5).tolist(), result.mip_dual_bound, seconds


def main(path: str, k: int, runs: int) -> None:
    values = np.fromfile(path, "<f8")
    costs = values.reshape(-1, math.isqrt(len(values)))
    for _ in range(runs):
        sites, bound, seconds = solve(costs[0], costs[1:], k)
        version = f"HiGHS of SciPy {scipy.__version__}"
        print(json.dumps({"sites": sites, "bound": bound, "seconds": seconds, "version": version}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), len(sys.argv[3:]))
