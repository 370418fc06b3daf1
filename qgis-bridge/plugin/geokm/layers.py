"""Reads feature sources for geokm, which gets only places and the fields it computes with."""

from __future__ import annotations

import json
import math
import re

from qgis.core import (QgsCsException, QgsFeature, QgsFeatureRequest, QgsGeometry, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsWkbTypes)
from qgis.PyQt.QtCore import QVariant

from .frame import Frame, has_geometry
from .polygons import boundary_to_geokm
from .progress import Progress


class Layer:
    """The features of one parameter, as points. They are read once: a second pass need not repeat the first.

    geokm's row n is features[n - 1].
    """

    def __init__(self, source: QgsProcessingFeatureSource, is_selection: bool, frame: Frame) -> None:
        self.name: str = source.sourceName()
        self.fields = source.fields()
        self.features: list[QgsFeature] = []
        self.has_geometry = has_geometry(source)
        own_type = source.wkbType()
        is_point = QgsWkbTypes.flatType(own_type) == QgsWkbTypes.Type.Point
        self.point_type = own_type if is_point or not self.has_geometry else QgsWkbTypes.Type.Point
        self._source = source
        self._is_selection = is_selection
        self._frame = frame
        self._to_map, self._to_geokm = frame.transforms(source)
        self._moves = self._to_map.isValid()
        self._in_degrees = not frame.planar and self._to_geokm.sourceCrs().isGeographic()
        self._sent: dict[int, str] = {}

    def feature_id(self, row: int) -> int | None:
        return self.features[row - 1].id() if 1 <= row <= len(self.features) else None

    def find(self, field: str) -> str | None:
        """Returns a field's exact name."""
        names: list[str] = self.fields.names()
        alike = [name for name in names if name.strip().casefold() == field.strip().casefold()]
        return field if field in names else alike[0] if len(alike) == 1 else None

    def send(self, field: str, alias: str = "") -> str:
        """Marks a field as one that geokm needs, and returns its exact name."""
        names, exact = self.fields.names(), self.find(field)
        if exact is None:
            raise QgsProcessingException(
                f'"{self.name}" has no field "{field}". Its fields are: {", ".join(names) or "none"}.')
        self._sent[names.index(exact)] = json.dumps(alias or exact)
        return exact

    def send_matching(self, pattern: str) -> None:
        for name in self.fields.names():
            if re.fullmatch(pattern, name, re.IGNORECASE | re.DOTALL):
                self.send(name)

    def read(self, progress: Progress, role: str = "") -> list[str]:
        """Returns the features as GeoJSON. Afterwards each kept feature's geometry is its point on the map."""
        # A centroid needs no valid shape, and a boundary is checked below.
        flags = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = self._source.getFeatures(QgsFeatureRequest(), flags)
        self.features = list(progress.part(0, 2).over(features, self._source.featureCount()))
        if self._is_selection:  # it comes in hash order, and the order of rows can change a plan
            self.features.sort(key=QgsFeature.id)
        sent = sorted(self._sent.items())
        constants = [f'"role":"{role}"'] if role else []
        encoded = []
        for feature in progress.part(1, 2).over(self.features, len(self.features)):
            shape = feature.geometry()
            try:
                geometry = "null" if shape.isEmpty() else self._encode(feature, shape)
            except QgsCsException:
                raise QgsProcessingException(f'"{self.name}": feature id {feature.id()} cannot be converted from '
                                             "the layer's CRS. Check that the layer has the right CRS.") from None
            values = ",".join(constants + [f"{name}:{_json(feature[i])}" for i, name in sent])
            encoded.append(f'{{"type":"Feature","geometry":{geometry},"properties":{{{values}}}}}')
        return encoded

    def _encode(self, feature: QgsFeature, shape: QgsGeometry) -> str:
        if shape.wkbType() != self.point_type:
            if self._in_degrees and shape.boundingBox().width() > 180:
                # It may lie across the antimeridian: geokm finds its centroid.
                feature.clearGeometry()
                shape.transform(self._to_geokm)
                return shape.asJson()
            centroid = shape.centroid()
            shape = QgsGeometry(shape.vertexAt(0)) if centroid.isEmpty() else centroid
            shape = QgsGeometry.fromPointXY(shape.asPoint())
            feature.setGeometry(shape)
        own = shape.asPoint()
        if not math.isfinite(own.x() + own.y()):
            return "null"
        point = self._to_geokm.transform(own)
        x, y = point.x(), point.y()
        if not math.isfinite(x + y):
            raise QgsCsException("")
        if self._moves:
            feature.setGeometry(QgsGeometry.fromPointXY(self._to_map.transform(own)))
        self._cover(y, y)
        return f'{{"type":"Point","coordinates":[{x!r},{y!r}]}}'

    def _cover(self, south: float, north: float) -> None:
        if south < self._frame.south:
            self._frame.south = south
        if north > self._frame.north:
            self._frame.north = north


class Boundary(Layer):
    def _encode(self, feature: QgsFeature, shape: QgsGeometry) -> str:
        if shape.type() != QgsWkbTypes.GeometryType.PolygonGeometry or not shape.isGeosValid():
            raise QgsProcessingException(f'"{self.name}": feature id {feature.id()} is not a valid polygon. '
                                         'Repair the boundary with "Fix geometries".')
        shape = boundary_to_geokm(shape, self._to_geokm, self._frame.planar)
        self._cover(shape.boundingBox().yMinimum(), shape.boundingBox().yMaximum())
        return shape.asJson()


class Roads(Layer):
    def _encode(self, feature: QgsFeature, shape: QgsGeometry) -> str:
        feature.clearGeometry()  # no output needs it
        line = QgsGeometry(shape.constGet().segmentize())
        line.get().dropZValue()
        line.get().dropMValue()
        line.transform(self._to_geokm)
        if not math.isfinite(line.length()):
            raise QgsCsException("")
        return line.asJson()


def plain(value: object) -> object:
    """Whatever is not a plain number goes as text, for geokm to accept or to refuse by its value."""
    if isinstance(value, (int, str)) or isinstance(value, float) and math.isfinite(value):
        return value
    if value is None or isinstance(value, QVariant):  # only NULL stays a QVariant
        return None
    return str(getattr(value, "toString", value.__str__)())


def _json(value: object) -> str:
    value = plain(value)
    return repr(value) if type(value) in (int, float) else json.dumps(value)  # repr is several times faster
