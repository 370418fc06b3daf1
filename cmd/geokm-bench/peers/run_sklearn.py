"""Time scikit-learn's KMeans, one start for each seed. INPUT holds x, y pairs."""
import json
import sys
import time

import numpy as np
import sklearn
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_info


def main(path: str, k: int, seeds: list[int]) -> None:
    points = np.fromfile(path, "<f8").reshape(-1, 2)
    KMeans(2, n_init=1).fit(points[:1000])  # loads the libraries and starts their threads
    pools = sorted({f"{pool['internal_api']} on {pool['num_threads']} threads" for pool in threadpool_info()})
    version = f"scikit-learn {sklearn.__version__} ({', '.join(pools)})"
    for seed in seeds:
        start = time.perf_counter()
        model = KMeans(k, n_init=1, random_state=seed).fit(points)
        seconds = time.perf_counter() - start
        print(json.dumps({"centres": model.cluster_centers_.ravel().tolist(), "seconds": seconds, "version": version}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(seed) for seed in sys.argv[3:]])
