"""Turns a plan into the features of its layers, in the input's CRS."""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

from qgis.core import (QgsFeature, QgsFields, QgsGeometry, QgsPointXY, QgsProcessingFeedback, QgsRectangle,
                       QgsWkbTypes)

from . import fields
from .bridge import Json
from .frame import Frame
from .layers import Layer
from .plan import Plan, Row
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
    def __init__(self, plan: Plan, frame: Frame, points: Layer, candidates: Layer | None, existing: Layer | None,
                 split: bool, feedback: QgsProcessingFeedback) -> None:
        self._plan = plan
        self._frame = frame
        self._points = points
        self._candidates = candidates
        self._existing = existing
        self._feedback = feedback
        self._site_names = plan.of_sites("site_name")
        # The fields that only some plans have.
        self._absent = {name for name in fields.SITE if plan.name(name) not in plan.sites[0]["properties"]}
        self._absent |= set() if split else {"share"}
        self._absent |= set() if existing else {"existing"}
        self.site_places = [self._site_place(site) for site in plan.sites]

    def sites(self) -> Table:
        layers = list(dict.fromkeys(layer for layer in (self._candidates, self._existing) if layer))
        own, positions = fields.merge([layer.fields for layer in layers])
        schema, ours = self._schema(own, fields.SITE)

        def features() -> Iterator[QgsFeature]:
            for site, place in zip(self._plan.sites, self.site_places):
                values: list[object] = [None] * len(own)
                if origin := self._origin(site):
                    for position, value in zip(positions[layers.index(origin[0])], origin[1].attributes()):
                        values[position] = value
                values += [site["properties"][self._plan.name(name)] for name in ours]
                yield make_feature(schema, values, None if place is None else QgsGeometry.fromPointXY(place))

        placed = any(place is not None for place in self.site_places)
        kind = QgsWkbTypes.Type.Point if placed else QgsWkbTypes.Type.NoGeometry
        return Table(schema, kind, features(), len(self._plan.sites))

    def assignments(self) -> Table:
        schema, ours = self._schema(list(self._points.fields), fields.ASSIGNMENT)
        features = (self._copy(self._points, schema, ours, trip) for trip in self._trips())
        return Table(schema, self._points.point_type, features, len(self._plan.assignments))

    def candidates(self) -> Table:
        layer = self._candidates
        assert layer is not None
        schema, ours = self._schema(list(layer.fields), fields.CANDIDATE)
        features = (self._copy(layer, schema, ours, Row({**row.values, "site_name": name}, row.place))
                    for row, name in zip(self._plan.candidates, self._plan.candidate_names))
        return Table(schema, layer.point_type, features, len(self._plan.candidates))

    def links(self) -> Table:
        schema, ours = self._schema(list(self._points.fields), fields.LINK)

        def features() -> Iterator[QgsFeature]:
            routes = iter(self._plan.routes)
            for trip in self._trips():
                if site_id := trip.values["site_id"]:
                    link = self._copy(self._points, schema, ours, trip)
                    end = self.site_places[site_id - 1]
                    if link.hasGeometry() and end is not None:
                        link.setGeometry(self._line(link.geometry().asPoint(), next(routes, ()), end))
                    else:
                        link.clearGeometry()
                    yield link

        return Table(schema, QgsWkbTypes.Type.LineString, features(), len(self._plan.assignments))

    def areas(self) -> Table:
        schema, ours = self._schema([], fields.AREA)
        features = (make_feature(schema, [site_id, self._site_names[site_id - 1]][:len(ours)], shape)
                    for site_id, shape in self._areas())
        return Table(schema, QgsWkbTypes.Type.MultiPolygon, features, len(self._plan.areas))

    def _schema(self, own: list[object], possible: dict[str, object]) -> tuple[QgsFields, list[str]]:
        """Returns a layer's fields, and which of ours they end with."""
        ours = [name for name in possible if name not in self._absent]
        return fields.combine(own, {self._plan.name(name): possible[name] for name in ours}), ours

    def _trips(self) -> Iterator[Row]:
        for trip in self._plan.assignments:
            site_id = trip.values["site_id"]
            trip.values["site_name"] = self._site_names[site_id - 1] if site_id else None
            yield trip

    def _line(self, start: QgsPointXY, route: Sequence[float], end: QgsPointXY) -> QgsGeometry:
        """Draws a trip between the features' own coordinates, along its route if it has one."""
        line = [start]
        for point in [*map(self._frame.point, route[2:-2:2], route[3:-2:2]), end]:
            if self._frame.in_degrees:  # the short way round, even if that leaves the map
                point = QgsPointXY(point.x() - 360 * round((point.x() - line[-1].x()) / 360), point.y())
            line.append(point)
        return QgsGeometry.fromPolylineXY(line)

    def _areas(self) -> Iterator[tuple[int, QgsGeometry | None]]:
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
            yield site_id, shape
        if lost:
            self._feedback.pushWarning(
                f"The input's CRS cannot show {len(lost)} of the areas (the first is that of site {lost[0]}), so they "
                "have no geometry. Give a BOUNDARY, or reproject the input to WGS 84.")

    def _origin(self, site: Json) -> tuple[Layer, QgsFeature] | None:
        """Returns where a site came from; a free centre came from nowhere."""
        layer = self._existing if self._existing and site["properties"]["existing"] else self._candidates
        row = site["properties"]["row"]
        return (layer, layer.features[row - 1]) if layer and row else None

    def _site_place(self, site: Json) -> QgsPointXY | None:
        origin = self._origin(site)
        if site["geometry"] is None:
            return None
        if origin and origin[1].hasGeometry():
            return origin[1].geometry().asPoint()
        return self._frame.point(*site["geometry"]["coordinates"])

    def _copy(self, layer: Layer, schema: QgsFields, ours: list[str], row: Row) -> QgsFeature:
        # The user's values stay in the copy and never pass through Python's types.
        feature = QgsFeature(layer.features[row.values["row"] - 1])
        feature.setFields(schema, False)
        feature.resizeAttributes(len(schema))
        for position, name in enumerate(ours, len(schema) - len(ours)):
            feature.setAttribute(position, row.values[name])
        if row.place is None:
            feature.clearGeometry()
        elif not feature.hasGeometry():
            feature.setGeometry(QgsGeometry.fromPointXY(self._frame.point(*row.place)))
        return feature
