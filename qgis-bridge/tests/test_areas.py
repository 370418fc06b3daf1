"""Service areas stay valid, hold their own points and do not overlap, in the input's CRS."""

import random

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry, QgsPointXY, QgsProject

from harness import LAYERS, Case, memory_layer

WORLD = (-180, -80, 180, 80)
FIJI = (177, -19, 182, -16)


def scatter(crs, west, south, east, north):
    draw = random.Random(1)
    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), QgsCoordinateReferenceSystem(crs),
                                    QgsProject.instance())
    points = (to_map.transform(QgsPointXY(draw.uniform(west, east), draw.uniform(south, north))) for _ in range(80))
    return memory_layer([((point.x(), point.y()),) for point in points], crs=crs)


class Areas(Case):
    def areas(self, layer, k, **parameters):
        result = self.run_algorithm("siteselect", INPUT=layer, K=k, NO_BOUND=True, EPSILON=0.1, **parameters, **LAYERS)
        areas = {area["site_id"]: area.geometry() for area in result["AREAS"].getFeatures()}
        for area in areas.values():
            self.assertTrue(area.isGeosValid(), self.log.warnings)
        whole = QgsGeometry.unaryUnion(list(areas.values()))
        self.assertAlmostEqual(sum(area.area() for area in areas.values()) / whole.area(), 1, 3)
        return result, areas, whole

    def test_in_many_crss(self):
        for crs, box in (("EPSG:27700", (-5, 50, 1, 58)), ("EPSG:2263", (-74.2, 40.5, -73.7, 40.9)),
                         ("EPSG:4807", (0, 43, 6, 50)), ("EPSG:5070", (-124, 25, -67, 49)),
                         ("EPSG:3460", FIJI), ("EPSG:3857", FIJI), ("EPSG:4326", FIJI),
                         ("EPSG:4326", (0, -80, 360, 80)),
                         ("EPSG:3413", (-180, 70, 180, 90)), ("EPSG:3031", (-180, -90, 180, -65)),
                         ("EPSG:3857", WORLD), ("EPSG:3832", WORLD), ("EPSG:8859", WORLD), ("ESRI:54009", WORLD)):
            for k in (1, 9):
                with self.subTest(crs=crs, box=box, k=k):
                    result, areas, _ = self.areas(scatter(crs, *box), k)
                    for point in [*result["ASSIGNMENTS"].getFeatures(), *result["SITES"].getFeatures()]:
                        area = areas[point["site_id"]]
                        self.assertLess(area.distance(point.geometry()), area.length() / 1e4)

    def test_no_cut_where_the_map_has_no_seam(self):
        for crs, box in (("EPSG:3460", FIJI), ("EPSG:4326", FIJI), ("EPSG:3031", (-180, -90, 180, -65))):
            with self.subTest(crs):
                _, areas, _ = self.areas(scatter(crs, *box), 5)
                self.assertEqual([len(area.asMultiPolygon()) for area in areas.values()], [1] * 5)

    def test_a_projected_boundary_keeps_its_straight_edges_and_its_hole(self):
        for crs, box in (("EPSG:27700", (-5, 50, 1, 58)), ("EPSG:3460", FIJI), ("EPSG:3031", (-180, -90, 180, -65))):
            with self.subTest(crs):
                layer = scatter(crs, *box)
                shape = QgsGeometry.fromRect(layer.extent()).difference(
                    QgsGeometry.fromPointXY(layer.extent().center()).buffer(layer.extent().width() / 8, 4))
                _, _, whole = self.areas(layer, 6, BOUNDARY=memory_layer([(shape.asWkt(),)], crs=crs, kind="Polygon"))
                self.assertLess(whole.symDifference(shape).area() / shape.area(), 1e-4)

    def test_a_broken_boundary_is_named(self):
        shapes = [("Polygon((0 0,1 0,1 1,0 0))",), ("Polygon((2 0,4 2,4 0,2 3,2 0))",)]
        message = self.refusal("cluster", INPUT=scatter("EPSG:4326", 0, 0, 4, 4), K=2, **LAYERS,
                               BOUNDARY=memory_layer(shapes, kind="Polygon", name="coast"))
        self.assertIn('"coast": feature id 2', message)

    def test_an_area_beyond_the_horizon_is_a_warning(self):
        layer = scatter("PROJ:+proj=ortho +lat_0=0 +lon_0=0 +ellps=WGS84", -88, -60, 88, 60)
        result = self.run_algorithm("cluster", INPUT=layer, K=2, **LAYERS)
        self.assertEqual([area.hasGeometry() for area in result["AREAS"].getFeatures()], [False, False])
        self.assertIn("cannot show 2 of the areas", self.log.warnings[-1])
