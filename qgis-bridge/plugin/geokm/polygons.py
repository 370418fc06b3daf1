"""Takes polygons between lon/lat and a map's CRS and keeps them valid, across seams and at the poles."""

from __future__ import annotations

import math
import re

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes

from .frame import Frame

# A straight edge bends in another CRS. A piece of 0.01 degrees strays from it by about 2 cm.
_FINEST_DEGREES = 0.01
_PIECES = 720  # across the whole extent
_HAIR = 1e-7  # in degrees, about 1 cm


def boundary_to_geokm(shape: QgsGeometry, transform: QgsCoordinateTransform, planar: bool) -> QgsGeometry:
    """Returns a valid boundary polygon in geokm's coordinates."""
    shape = QgsGeometry(shape.constGet().segmentize())
    shape.get().dropZValue()
    shape.get().dropMValue()
    if transform.isValid() and not transform.isShortCircuited():
        box = shape.boundingBox()
        shape = shape.densifyByDistance(max(box.width(), box.height()) / _PIECES)
        shape.transform(transform)
    box = shape.boundingBox()
    if not planar and box.width() > 180 and not transform.sourceCrs().isGeographic():
        return _join([_unwrap(polygon) for polygon in _polygons(shape)])
    if not planar and (box.xMinimum() < -180 or box.xMaximum() > 180):
        return _wrap(_valid(shape), -180)
    return _valid(shape)


class AreaProjector:
    """Takes geokm's service areas to the map."""

    def __init__(self, frame: Frame, extent: QgsRectangle) -> None:
        self._frame = frame
        self._step = max(_FINEST_DEGREES, max(extent.width(), extent.height()) / _PIECES)
        self._drawable: QgsGeometry | None = None
        if not frame.planar and not frame.to_map.isShortCircuited():
            self._drawable = self._drawable_part(extent.center().y())

    def project(self, area: QgsGeometry) -> QgsGeometry | None:
        """Returns the area as a valid MultiPolygon, or None if the map's CRS cannot show it."""
        if self._drawable is not None:
            box = area.boundingBox()
            if not self._drawable.contains(QgsGeometry.fromRect(box)):
                area = _valid(area.intersection(self._drawable))
            area = area.densifyByDistance(self._step)
            try:
                area.transform(self._frame.to_map)
            except QgsCsException:
                return None
            if not math.isfinite(area.length()):
                return None
            if box.width() >= 360 and not self._frame.in_degrees:
                area = _heal(area)
            area = _valid(area)
        if self._frame.west != -180:
            area = _wrap(area, self._frame.west)
        area.convertToMultiType()
        return None if area.isEmpty() else area

    def _drawable_part(self, latitude: float) -> QgsGeometry:
        """Returns the globe without the map's seam, and without a pole that the map sends out of sight."""
        south = -90 if self._shows_pole(-1) else (self._frame.south - 90) / 2
        north = 90 if self._shows_pole(1) else (self._frame.north + 90) / 2
        globe = QgsGeometry.fromRect(QgsRectangle(-180, south, 180, north))
        meridian = re.search(r"\+lon_0=(-?[\d.]+)", self._frame.crs.toProj())
        seam = float(meridian.group(1)) % 360 - 180 if meridian else -180
        if seam != -180:
            across = self._length(seam - _HAIR, latitude, seam + _HAIR, latitude)
            if across > 1000 * self._length(seam + _HAIR, latitude, seam + 3 * _HAIR, latitude):
                return globe.difference(QgsGeometry.fromRect(QgsRectangle(seam - _HAIR, -91, seam + _HAIR, 91)))
        return globe

    def _shows_pole(self, side: int) -> bool:
        return self._length(0, 90 * side, 0, 89 * side) < 10 * self._length(0, 89 * side, 0, 88 * side)

    def _length(self, lon: float, lat: float, to_lon: float, to_lat: float) -> float:
        try:
            return self._frame.to_map.transform(lon, lat).distance(self._frame.to_map.transform(to_lon, to_lat))
        except QgsCsException:
            return math.inf


def _heal(area: QgsGeometry) -> QgsGeometry:
    """Closes the cut at the antimeridian, whose two sides a map may draw a rounding error apart."""
    grid = 10 ** math.floor(math.log10(area.length()) - 10)
    return area.snappedToGrid(grid, grid)


def _polygons(shape: QgsGeometry) -> list[QgsGeometry]:
    found = []
    for part in shape.asGeometryCollection():
        if part.isMultipart():
            found += _polygons(part)
        elif part.type() == QgsWkbTypes.GeometryType.PolygonGeometry and not part.isEmpty():
            found.append(part)
    return found


def _valid(shape: QgsGeometry) -> QgsGeometry:
    """Returns the shape's polygons. Each is mended alone, so that two that overlap do not cancel out."""
    if shape.type() == QgsWkbTypes.GeometryType.PolygonGeometry and shape.isGeosValid():
        return shape
    return _join([polygon.makeValid() for polygon in _polygons(shape)])


def _join(shapes: list[QgsGeometry]) -> QgsGeometry:
    polygons = [polygon for shape in shapes for polygon in _polygons(shape)]
    return QgsGeometry.unaryUnion(polygons) if polygons else QgsGeometry()


def _wrap(shape: QgsGeometry, west: float) -> QgsGeometry:
    """Moves each part of a shape in degrees by whole turns, to within one turn east of `west`."""
    window = QgsGeometry.fromRect(QgsRectangle(west, -90, west + 360, 90))
    parts = []
    for turn in (-360, 0, 360):
        moved = QgsGeometry(shape)
        moved.translate(turn, 0)
        parts.append(_valid(moved).intersection(window))
    return _join(parts)


def _unwrap(polygon: QgsGeometry) -> QgsGeometry:
    """Mends a polygon whose longitudes jump where it crosses the antimeridian."""
    shell, *holes = [_fill(ring) for ring in polygon.asPolygon()]
    return shell.difference(_join(holes)) if holes else shell


def _fill(ring: list[QgsPointXY]) -> QgsGeometry:
    path = [ring[0]]
    for point in ring[1:]:
        step = point.x() - path[-1].x()
        along_pole = abs(abs(step) - 360) < _HAIR and abs(point.y()) > 90 - _HAIR  # a world map's own border
        path.append(QgsPointXY(point.x() - (0 if along_pole else 360 * round(step / 360)), point.y()))
    turn = 360 * round((path[-1].x() - path[0].x()) / 360)
    if not turn:
        return _wrap(_valid(QgsGeometry.fromPolygonXY([path])), -180)
    # The ring goes round a pole. Its laps are laid end to end, so that it is cut only at the antimeridian.
    pole = math.copysign(90, sum(point.y() for point in path))
    laps = [QgsPointXY(point.x() + lap * turn, point.y()) for lap in (-2, -1, 0, 1) for point in path[:-1]]
    cap = QgsGeometry.fromPolygonXY([laps + [QgsPointXY(laps[-1].x(), pole), QgsPointXY(laps[0].x(), pole), laps[0]]])
    return _valid(cap).intersection(QgsGeometry.fromRect(QgsRectangle(-180, -90, 180, 90)))
