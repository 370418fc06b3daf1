"""Time QGIS's native:kmeansclustering from one memory layer to another. INPUT holds x, y pairs."""
import json
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (Qgis, QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsProcessingContext,
                       QgsProcessingFeedback, QgsVectorLayer)


def cluster(points: NDArray[Any], k: int) -> tuple[list[float], float]:
    """Return the centres and the seconds. QGIS gives only labels, so a centre is its label's mean."""
    layer = QgsVectorLayer("Point?crs=EPSG:3857", "points", "memory")
    features = [QgsFeature() for _ in points]
    for feature, (x, y) in zip(features, points):
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
    layer.dataProvider().addFeatures(features)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("native:kmeansclustering")
    context = QgsProcessingContext()
    start = time.perf_counter()
    results, ok = algorithm.run({"INPUT": layer, "CLUSTERS": k, "OUTPUT": "memory:"}, context, QgsProcessingFeedback())
    seconds = time.perf_counter() - start
    if not ok:
        sys.exit("native:kmeansclustering failed")
    members: dict[int, list[tuple[float, float]]] = {}
    for feature in context.getMapLayer(results["OUTPUT"]).getFeatures():
        place = feature.geometry().asPoint()
        members.setdefault(feature["CLUSTER_ID"], []).append((place.x(), place.y()))
    return [float(x) for group in members.values() for x in np.mean(group, axis=0)], seconds


def main(path: str, k: int, runs: int) -> None:
    app = QgsApplication([], False)
    app.initQgis()
    QgsApplication.processingRegistry().addProvider(QgsNativeAlgorithms())
    points = np.fromfile(path, "<f8").reshape(-1, 2)
    cluster(points[:100], 2)  # loads the libraries
    for _ in range(runs):
        centres, seconds = cluster(points, k)
        print(json.dumps({"centres": centres, "seconds": seconds, "version": f"QGIS {Qgis.QGIS_VERSION}"}), flush=True)
    app.exitQgis()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), len(sys.argv[3:]))
