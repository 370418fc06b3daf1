"""Read the job that a geokm command line describes. Only the options of the benchmark's rows are known."""
import argparse
import csv
import gzip
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

Rows = list[dict[str, Any]]
LEAST_RADIUS = 6335  # km; no curvature of WGS84 is tighter, so chords on this ball never exceed geodesics


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("command", choices=["site-select", "assign"])
    parser.add_argument("input")
    parser.add_argument("-k", type=int)
    parser.add_argument("--candidates", "--sites")
    for name in ("--max-distance", "--power", "--rate"):
        parser.add_argument(name, type=float)
    for name in ("--objective", "--cover", "--demand", "--weights", "--load", "--capacity", "--min-load",
                 "--matrix", "--matrix-fields", "--key", "--unit"):
        parser.add_argument(name)
    for name in ("--planar", "--split"):
        parser.add_argument(name, action="store_true")
    return parser.parse_args(words)


def read_rows(path: str) -> Rows:
    with (gzip.open(path, "rt", encoding="utf-8") if path.endswith(".gz") else open(path, encoding="utf-8")) as file:
        if not path.endswith(".geojson"):
            return list(csv.DictReader(file))
        features = json.load(file)["features"]
    return [f["properties"] | dict(zip(("lon", "lat"), f["geometry"]["coordinates"])) for f in features]


def column(rows: Rows, field_or_number: str | None, default: Any) -> NDArray[Any]:
    if field_or_number is None:
        return np.zeros(len(rows)) + default
    return np.array([float(row.get(field_or_number, field_or_number)) for row in rows])


def places(rows: Rows, x: str = "lon", y: str = "lat") -> NDArray[Any]:
    return np.array([(float(row[x]), float(row[y])) for row in rows])


def geodesics(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    return Geod(ellps="WGS84").inv(*a.T, *b.T)[2] / 1000


def ball_tree(lonlat: NDArray[Any]) -> KDTree:
    lon, lat = np.radians(lonlat).T
    return KDTree(LEAST_RADIUS * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]))


class Job:
    def __init__(self, words: list[str]) -> None:
        self.options = parse(words)
        self.points = read_rows(self.options.input)
        self.sites = read_rows(self.options.candidates or self.options.input)
        self.demand = column(self.points, self.options.demand, 1)

    def pairs_in_reach(self) -> tuple[NDArray[Any], NDArray[Any]]:
        points, sites, reach = places(self.points), places(self.sites), self.options.max_distance
        near = ball_tree(points).sparse_distance_matrix(ball_tree(sites), reach, output_type="ndarray")
        within = geodesics(points[near["i"]], sites[near["j"]]) <= reach
        return near["i"][within], near["j"][within]

    def distances(self) -> NDArray[Any]:
        """Return a row for each point and a column for each site."""
        if self.options.matrix:
            return self.read_matrix()
        if self.options.planar:
            return cdist(places(self.points, "x", "y"), places(self.sites, "x", "y"))
        sites = places(self.sites)
        return np.array([geodesics(np.tile(point, (len(sites), 1)), sites) for point in places(self.points)])

    def read_matrix(self) -> NDArray[Any]:
        rows, key = read_rows(self.options.matrix), self.options.key
        if self.options.matrix_fields:
            point, site, value = self.options.matrix_fields.split(",")
            values = {(row[point], row[site]): row[value] for row in rows}
        else:
            values = {(row[key], site): value for row in rows for site, value in row.items()}
        return np.array([[float(values[p[key], s[key]]) for s in self.sites] for p in self.points])
