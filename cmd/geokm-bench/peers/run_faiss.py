"""Time the training of faiss's k-means, with its defaults, one start for each seed. INPUT holds x, y pairs."""
import json
import sys
import time

import faiss
import numpy as np


def main(path: str, k: int, seeds: list[int]) -> None:
    points = np.fromfile(path, "<f8").reshape(-1, 2)
    middle = points.mean(axis=0)
    points = (points - middle).astype("float32")  # faiss has no more digits, so none is spent on the offset
    faiss.Kmeans(2, 2).train(points[:1000])  # starts the threads
    version = f"faiss {faiss.__version__} ({faiss.omp_get_max_threads()} threads)"
    for seed in seeds:
        start = time.perf_counter()
        model = faiss.Kmeans(2, k, seed=seed)
        model.train(points)
        seconds = time.perf_counter() - start
        centres = (model.centroids + middle).ravel().tolist()
        print(json.dumps({"centres": centres, "seconds": seconds, "version": version}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(seed) for seed in sys.argv[3:]])
