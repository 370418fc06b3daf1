"""A plan as geokm returns it, kept small enough for a million points."""

from __future__ import annotations

import math
from array import array
from typing import Iterator, NamedTuple, Optional

from qgis.core import QgsGeometry, QgsPointXY

from .bridge import Json
from .progress import Progress


class Row(NamedTuple):
    """An assignment or a candidate: its numbers by our own names for them, and its place if it has one."""

    values: Json
    place: Optional[tuple[float, float]]


class _Rows:
    """Features whose values are all numbers, as one array with NaN for null."""

    def __init__(self, whole: tuple[str, ...], real: tuple[str, ...]) -> None:
        self._whole = whole
        self._names = whole + real
        self._numbers = array("d")

    def add(self, values: Json, renamed: dict[str, str], geometry: Json | None) -> None:
        numbers = [values.get(renamed.get(name, name)) for name in self._names]
        self._numbers.extend([math.nan if number is None else number for number in numbers])
        self._numbers.extend(geometry["coordinates"] if geometry else (math.nan, math.nan))

    def __len__(self) -> int:
        return len(self._numbers) // (len(self._names) + 2)

    def __iter__(self) -> Iterator[Row]:
        for *numbers, x, y in zip(*[iter(self._numbers)] * (len(self._names) + 2)):
            values: Json = {name: None if math.isnan(number) else int(number) if name in self._whole else number
                            for name, number in zip(self._names, numbers)}
            yield Row(values, None if math.isnan(x) else (x, y))


class Plan:
    def __init__(self, progress: Progress) -> None:
        self.renamed: dict[str, str] = {}  # the names that our fields took, to leave the input's theirs
        self.sites: list[Json] = []  # GeoJSON features, by site_id
        self.assignments = _Rows(("row", "site_id", "second_site_id"), ("distance", "share", "second_distance"))
        self.areas: dict[int, QgsGeometry] = {}
        self.routes: list[array[float]] = []  # x, y, x, y: one for each assignment that has a site
        self.candidates = _Rows(("row", "replaces"), ("opening_cost", "swap_cost"))
        self.candidate_names: list[str | None] = []
        self._progress = progress

    def name(self, ours: str) -> str:
        return self.renamed.get(ours, ours)

    def of_sites(self, ours: str) -> list[object]:
        return [site["properties"].get(self.name(ours)) for site in self.sites]

    def take(self, member: Json) -> Json | None:
        """The object hook for json: takes each feature out of the result as soon as it has been parsed.

        The summary must come first.
        """
        if isinstance(member.get("renamed_fields"), dict):
            self.renamed = member["renamed_fields"]
        if member.get("type") != "Feature" or not isinstance(member.get("properties"), dict):
            return member
        self._progress.check()
        values, geometry = member["properties"], member["geometry"]
        if values["role"] == "assignment":
            self.assignments.add(values, self.renamed, geometry)
        elif values["role"] == "site":
            self.sites.append(member)
        elif values["role"] == "candidate":
            self.candidates.add(values, self.renamed, geometry)
            self.candidate_names.append(values.get(self.name("site_name")))
        elif values["role"] == "link" and geometry:
            lines = [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]
            self.routes.append(array("d", [number for line in lines for vertex in line for number in vertex]))
        elif values["role"] == "area":
            polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
            self.areas[values["site_id"]] = QgsGeometry.fromMultiPolygonXY(
                [[[QgsPointXY(x, y) for x, y in ring] for ring in polygon] for polygon in polygons])
        return None
