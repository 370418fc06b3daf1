"""Turns a plan into the features of its four layers, in the input's CRS."""

from __future__ import annotations

from typing import Iterator, NamedTuple

from qgis.core import (QgsFeature, QgsFields, QgsGeometry, QgsPointXY, QgsProcessingFeedback, QgsRectangle,
                       QgsWkbTypes)

from . import fields
from .bridge import Json
from .frame import Frame
from .layers import Layer
from .plan import Assignment, Plan
from .polygons import AreaProjector


class Table(NamedTuple):
    fields: QgsFields
    geometry_type: int
    features: Iterator[QgsFeature]
    size: int


def make_feature(schema: QgsFields, values: list[object], geometry: QgsGeometry | None = None) -> QgsFeature:
    feature = QgsFeature(schema)
    feature.setAttributes(values)
    if geometry is not None:
        feature.setGeometry(geometry)
    return feature


class PlanFeatures:
    def __init__(self, plan: Plan, frame: Frame, points: Layer, chosen_from: Layer | None, existing: Layer | None,
                 feedback: QgsProcessingFeedback) -> None:
        self._plan = plan
        self._frame = frame
        self._points = points
        self._chosen_from = chosen_from
        self._existing = existing
        self._feedback = feedback
        self.site_places = [self._site_place(site) for site in plan.sites]

    def sites(self) -> Table:
        layers = [layer for layer in (self._chosen_from, self._existing) if layer]
        own, positions = fields.merge([layer.fields for layer in layers])
        ours = fields.SITE_BESIDE_EXISTING if self._existing else fields.SITE
        schema = fields.combine(own, ours)

        def features() -> Iterator[QgsFeature]:
            for site, place in zip(self._plan.sites, self.site_places):
                values: list[object] = [None] * len(own)
                if origin := self._origin(site):
                    for position, value in zip(positions[layers.index(origin[0])], origin[1].attributes()):
                        values[position] = value
                values += [site["properties"][name] for name in ours]
                yield make_feature(schema, values, QgsGeometry.fromPointXY(place))

        return Table(schema, QgsWkbTypes.Type.Point, features(), len(self._plan.sites))

    def assignments(self) -> Table:
        schema = fields.combine(list(self._points.fields), fields.ASSIGNMENT)
        features = (self._assigned(schema, assignment) for assignment in self._plan.assignments())
        return Table(schema, self._points.point_type, features, self._plan.count_assignments())

    def links(self) -> Table:
        schema = fields.combine(list(self._points.fields), fields.ASSIGNMENT)

        def features() -> Iterator[QgsFeature]:
            for assignment in self._plan.assignments():
                if assignment.site_id:
                    link = self._assigned(schema, assignment)
                    start, end = link.geometry().asPoint(), self.site_places[assignment.site_id - 1]
                    if self._frame.in_degrees:  # the short way round, even if that leaves the map
                        end = QgsPointXY(end.x() - 360 * round((end.x() - start.x()) / 360), end.y())
                    link.setGeometry(QgsGeometry.fromPolylineXY([start, end]))
                    yield link

        return Table(schema, QgsWkbTypes.Type.LineString, features(), self._plan.count_assignments())

    def areas(self) -> Table:
        schema = fields.combine([], fields.AREA)
        return Table(schema, QgsWkbTypes.Type.MultiPolygon, self._areas(schema), len(self._plan.areas))

    def _areas(self, schema: QgsFields) -> Iterator[QgsFeature]:
        if not self._plan.areas:
            return
        boxes = [area.boundingBox() for area in self._plan.areas.values()]
        extent = QgsRectangle(boxes[0])
        for box in boxes:
            extent.combineExtentWith(box)
        projector = AreaProjector(self._frame, extent)
        lost = []
        for site_id, area in self._plan.areas.items():
            site = QgsPointXY(*self._plan.sites[site_id - 1]["geometry"]["coordinates"])
            shape = projector.project(area)
            # Far outside its range a projection can fold an area over without failing.
            if shape is not None and area.contains(site):
                if shape.distance(QgsGeometry.fromPointXY(self.site_places[site_id - 1])) > shape.length() / 1000:
                    shape = None
            if shape is None:
                lost.append(site_id)
            yield make_feature(schema, [site_id], shape)
        if lost:
            self._feedback.pushWarning(
                f"The input's CRS cannot show {len(lost)} of the areas (the first is that of site {lost[0]}), so they "
                "have no geometry. Give a BOUNDARY, or reproject the input to WGS 84.")

    def _origin(self, site: Json) -> tuple[Layer, QgsFeature] | None:
        """Returns where a site came from; a free centre came from nowhere."""
        layer = self._existing if self._existing and site["properties"]["existing"] else self._chosen_from
        row = site["properties"]["row"]
        return (layer, layer.features[row - 1]) if layer and row else None

    def _site_place(self, site: Json) -> QgsPointXY:
        origin = self._origin(site)
        if origin and origin[1].hasGeometry():
            return origin[1].geometry().asPoint()
        return self._frame.point(*site["geometry"]["coordinates"])

    def _assigned(self, schema: QgsFields, assignment: Assignment) -> QgsFeature:
        # The user's values stay in the copy and never pass through Python's types.
        feature = QgsFeature(self._points.features[assignment.row - 1])
        feature.setFields(schema, False)
        first = len(schema) - len(fields.ASSIGNMENT)
        feature.resizeAttributes(len(schema))
        feature[first], feature[first + 1], feature[first + 2] = assignment[:3]
        if not feature.hasGeometry():
            feature.setGeometry(QgsGeometry.fromPointXY(self._frame.point(assignment.x, assignment.y)))
        return feature
