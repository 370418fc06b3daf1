"""Time a row of SciPy's csgraph.dijkstra, as the mean of K from random nodes. INPUT holds tail, head, length."""
import json
import sys
import time

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse.csgraph import dijkstra


def main(path: str, rows: int, seeds: list[int]) -> None:
    arcs = np.fromfile(path, "<f8").reshape(-1, 3)
    nodes, ends = np.unique(arcs[:, :2].ravel(), return_inverse=True)
    tails, heads = ends.astype("int32").reshape(-1, 2).T
    graph = sparse.csr_array((arcs[:, 2], (tails, heads)), shape=(len(nodes), len(nodes)))
    for seed in seeds:
        sources = np.random.default_rng(seed).choice(len(nodes), rows)
        start = time.process_time()
        dijkstra(graph, indices=sources)
        seconds = (time.process_time() - start) / rows
        print(json.dumps({"seconds": seconds, "version": f"SciPy {scipy.__version__}"}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(seed) for seed in sys.argv[3:]])
