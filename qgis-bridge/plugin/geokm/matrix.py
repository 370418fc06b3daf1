"""Hands a table of distances to geokm as a CSV file, since it can have far more rows than any layer."""

from __future__ import annotations

import csv
from array import array

from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSource

from .layers import plain
from .progress import Progress


class Matrix:
    def __init__(self, source: QgsProcessingFeatureSource) -> None:
        self.name: str = source.sourceName()
        self._source = source
        self._ids = array("q")

    def feature_id(self, row: int) -> int | None:
        return self._ids[row - 1] if 1 <= row <= len(self._ids) else None

    def write(self, path: str, progress: Progress) -> None:
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        features = self._source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
        with open(path, "w", encoding="utf-8", newline="") as file:
            table = csv.writer(file)
            table.writerow(self._source.fields().names())
            for feature in progress.over(features, self._source.featureCount()):
                self._ids.append(feature.id())
                table.writerow(map(plain, feature.attributes()))
