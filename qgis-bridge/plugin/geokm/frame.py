"""How coordinates pass between the layers and geokm."""

from __future__ import annotations

from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY,
                       QgsProcessingContext, QgsProcessingException, QgsProcessingFeatureSource,
                       QgsProcessingFeedback, QgsWkbTypes)


def has_geometry(source: QgsProcessingFeatureSource) -> bool:
    return source.wkbType() != QgsWkbTypes.Type.NoGeometry


class Frame:
    """The input's CRS ("the map"), and what geokm gets: WGS84 lon/lat or, if planar, the map's own x and y."""

    def __init__(self, source: QgsProcessingFeatureSource, planar: bool, context: QgsProcessingContext,
                 feedback: QgsProcessingFeedback) -> None:
        self.crs = source.sourceCrs() if has_geometry(source) else QgsCoordinateReferenceSystem()
        self._transforms = context.transformContext()
        self._feedback = feedback
        self._wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        on_earth = self.crs.isValid() and self._between(self.crs, self._wgs84).isValid()
        self.planar = planar or not on_earth
        self.in_degrees = not self.planar and self.crs.isGeographic()
        self.to_map = QgsCoordinateTransform() if self.planar else self._between(self._wgs84, self.crs)
        # The latitudes of all that was read, and the western edge of a map in degrees.
        self.south, self.north = 90.0, -90.0
        self.west = -180.0
        if self.in_degrees:
            extent = source.sourceExtent()
            if 0 <= extent.width() <= 360 and (extent.xMinimum() < -180 or extent.xMaximum() > 180):
                self.west = extent.center().x() - 180
        if not on_earth and not planar and has_geometry(source):
            self._explain_planar(source.sourceName())

    def _explain_planar(self, name: str) -> None:
        if self.crs.isGeographic():
            raise QgsProcessingException(f'"{name}" is in degrees that QGIS cannot convert to WGS 84. '
                                         "Reproject it, and run again with PLANAR.")
        if self.crs.isValid():
            self._feedback.pushInfo(f'The CRS of "{name}" is not tied to the Earth: distances are in its own units.')
        else:
            self._feedback.pushWarning(f'"{name}" has no CRS, so distances are straight lines in its own units. If '
                                       "its coordinates are longitudes and latitudes, set its CRS and run again.")

    def transforms(self, source: QgsProcessingFeatureSource) -> tuple[QgsCoordinateTransform, QgsCoordinateTransform]:
        """Returns the transforms from a layer to the map and to geokm."""
        if not has_geometry(source):
            return QgsCoordinateTransform(), QgsCoordinateTransform()
        crs, name = source.sourceCrs(), source.sourceName()
        if not crs.isValid() and self.crs.isValid():
            self._feedback.pushWarning(f'"{name}" has no CRS; it is taken to be in that of the input.')
            crs = self.crs
        to_map = QgsCoordinateTransform()
        if crs.isValid() and crs != self.crs:
            to_map = self._between(crs, self.crs)
            if not to_map.isValid():
                raise QgsProcessingException(f'The CRS of "{name}" cannot be converted to that of the input. '
                                             "Give both layers the same CRS.")
        return to_map, to_map if self.planar else self._between(crs, self._wgs84)

    def point(self, x: float, y: float) -> QgsPointXY:
        """Returns one of geokm's points on the map."""
        try:
            point = self.to_map.transform(QgsPointXY(x, y))
        except QgsCsException:
            raise QgsProcessingException(f"The place ({x}, {y}) lies outside the input's CRS. "
                                         "Reproject the input to WGS 84 and run again.") from None
        if self.in_degrees and not self.west <= point.x() <= self.west + 360:
            point.setX(self.west + (point.x() - self.west) % 360)
        return point

    def _between(self, source: QgsCoordinateReferenceSystem,
                 target: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(source, target, self._transforms)
