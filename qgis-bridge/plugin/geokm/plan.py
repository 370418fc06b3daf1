"""A plan as geokm returns it, kept small enough for a million points."""

from __future__ import annotations

from array import array
from typing import Iterator, NamedTuple

from qgis.core import QgsGeometry, QgsPointXY

from .bridge import Json
from .progress import Progress


class Assignment(NamedTuple):
    row: int
    site_id: int | None  # None for a point out of reach
    distance: float | None
    x: float
    y: float


class Plan:
    def __init__(self, progress: Progress) -> None:
        self.sites: list[Json] = []  # GeoJSON features, by site_id
        self.areas: dict[int, QgsGeometry] = {}
        self._assignments = array("d")
        self._progress = progress

    def take(self, member: Json) -> Json | None:
        """The object hook for json: takes each feature out of the result as soon as it has been parsed."""
        if member.get("type") != "Feature" or "geometry" not in member:
            return member
        self._progress.check()
        values, geometry = member["properties"], member["geometry"]
        if values["role"] == "assignment":
            self._assignments.extend(
                (values["row"], values["site_id"] or 0, values["distance"] or 0, *geometry["coordinates"]))
        elif values["role"] == "site":
            self.sites.append(member)
        elif values["role"] == "area":
            polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
            self.areas[values["site_id"]] = QgsGeometry.fromMultiPolygonXY(
                [[[QgsPointXY(x, y) for x, y in ring] for ring in polygon] for polygon in polygons])
        return None

    def count_assignments(self) -> int:
        return len(self._assignments) // len(Assignment._fields)

    def assignments(self) -> Iterator[Assignment]:
        numbers = iter(self._assignments)
        for row, site, distance, x, y in zip(*[numbers] * len(Assignment._fields)):
            yield Assignment(int(row), int(site) or None, distance if site else None, x, y)
