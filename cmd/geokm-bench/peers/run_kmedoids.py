"""Time FasterPAM from its authors' package, one random start for each seed. INPUT holds x, y pairs."""
import json
import sys
import time
from importlib.metadata import version

import kmedoids
import numpy as np
from scipy.spatial.distance import cdist


def main(path: str, k: int, seeds: list[int]) -> None:
    points = np.fromfile(path, "<f8").reshape(-1, 2)
    kmedoids.fasterpam(cdist(points[:100], points[:100]), 2)  # loads the library
    start = time.perf_counter()
    matrix = cdist(points, points)
    setup = time.perf_counter() - start
    for seed in seeds:
        runs = []
        for threads in (1, -1):  # all cores are not always faster
            start = time.perf_counter()
            sites = kmedoids.fasterpam(matrix, k, random_state=seed, n_cpu=threads).medoids.tolist()
            runs.append((time.perf_counter() - start, sites))
        seconds, sites = min(runs)
        about = f"kmedoids {version('kmedoids')}"
        print(json.dumps({"sites": sites, "seconds": setup + seconds, "setup": setup, "version": about}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(seed) for seed in sys.argv[3:]])
