"""Distances along roads and from a matrix."""

import subprocess

from qgis.core import NULL, QgsVectorLayer

from harness import CANDIDATES, EXISTING, LAYERS, STREETS, Case, column, command_line, memory_layer

# One street round three sides of a block, and a one-way street along the fourth.
BLOCK = [(8.0, 48.0), (8.0, 48.01), (8.01, 48.01), (8.01, 48.0)]
OSM = ('<?xml version="1.0"?><osm version="0.6">'
       + "".join(f'<node id="{i}" lon="{x}" lat="{y}"/>' for i, (x, y) in enumerate(BLOCK, 1))
       + '<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><tag k="highway" v="residential"/></way>'
       '<way id="2"><nd ref="4"/><nd ref="1"/><tag k="highway" v="residential"/><tag k="oneway" v="yes"/></way></osm>')
SHORT, ROUND = 0.746, 2.970  # km


class Roads(Case):
    def trip(self, **parameters):
        ends = dict(INPUT=memory_layer([(BLOCK[0],)]), SITES=memory_layer([(BLOCK[3],)]))
        return self.run_algorithm("assign", **ends, **parameters)

    def test_a_projected_layer_of_lines_with_links_along_it(self):
        path = str(self.folder / "streets.gpkg")
        subprocess.run(["ogr2ogr", "-t_srs", "EPSG:26852", "-dim", "XYZ", path, STREETS], check=True)
        result = self.run_algorithm("assign", INPUT=self.stores_in_feet(), SITES=EXISTING, ROADS=path, LINKS="memory:")
        self.assert_cost(result, command_line("assign", "--sites", EXISTING, "--roads", path,
                                              self.folder / "feet.shp"), 1e-5)
        for link in result["LINKS"].getFeatures():
            self.assertAlmostEqual(link.geometry().length() * 0.0003048, link["distance"], delta=0.02)

    def test_the_power_is_1_by_road_unless_it_is_given(self):
        for parameters, options in (({}, []), ({"POWER": None}, []), ({"POWER": 2}, ["--power", 2])):
            result = self.run_algorithm("siteselect", INPUT=CANDIDATES, K=3, ROADS=STREETS, UNIT="min", **parameters)
            self.assert_cost(result, command_line("site-select", "-k", 3, "--roads", STREETS, "--unit", "min", *options,
                                                  CANDIDATES))

    def test_one_way_speed_and_snap(self):
        lines = memory_layer([("LineString(8 48,8 48.01,8.01 48.01,8.01 48)", NULL, 60),
                              ("LineString(8.01 48,8 48)", "FT", 30)], "way:string kmh:integer", kind="LineString")
        for parameters, expected in (({}, SHORT), (dict(ONEWAY="way"), ROUND),
                                     (dict(ONEWAY="way", DIRECTION="from-site"), SHORT),
                                     (dict(SPEED="kmh", UNIT="min"), 2 * SHORT),
                                     (dict(SPEED=6, UNIT="min"), 10 * SHORT)):
            self.assertAlmostEqual(self.trip(ROADS=lines, **parameters)["TOTAL_COST"] / expected, 1, 2, parameters)
        points = memory_layer([(BLOCK[0],), ((8.005, 47.999),)])
        self.assertEqual(self.run_algorithm("siteselect", INPUT=points, K=1, ROADS=lines, MAX_SNAP=50)["UNSERVED"], 1)
        self.assertRegex(self.log.warnings[0], "MAX_SNAP.*feature id 2")
        self.assertIn("ROADS", self.refusal("siteselect", INPUT=points, K=1, UNIT="min"))

    def test_openstreetmap_with_its_tags_and_its_credit(self):
        path = self.folder / "block.osm"
        path.write_text(OSM)
        for roads in (dict(OSM=str(path)), dict(ROADS=str(path)), dict(ROADS=f"{path}|layername=lines")):
            result = self.trip(**roads, LINKS="memory:", OUTPUT_SITES=str(self.folder / "sites.gpkg"))
            self.assertAlmostEqual(result["TOTAL_COST"], ROUND, 2)
            for layer in (result["LINKS"], QgsVectorLayer(result["OUTPUT_SITES"])):
                self.assertIn("OpenStreetMap", "".join(layer.metadata().rights()))
        self.assertAlmostEqual(self.trip(OSM=str(path), TRAVEL="foot")["TOTAL_COST"], SHORT, 2)
        self.assertIn("an input", self.refusal("siteselect", INPUT=EXISTING, K=1, OSM=str(path), SUMMARY=str(path)))


class Matrix(Case):
    def setUp(self):
        super().setUp()
        self.points = memory_layer([(None, "a", 1), (None, "b", 2), (None, "c", 1)], "id:string n:integer", kind="None",
                                   name="homes")
        self.sites = memory_layer([(None, 1, "North"), (None, 2, "South")], "no:integer name:string", kind="None")
        self.question = dict(INPUT=self.points, CANDIDATES=self.sites, DEMAND="n", KEY="id", SITE_KEY="no", K=1)

    def pairs(self, last=4.125):
        rows = [("a", 1, 1), ("b", 1, 9), ("c", 1, 2), ("a", 2, 5), ("b", 2, 3), ("c", 2, last)]
        return memory_layer([(None, *row) for row in rows], "origin_id:string destination_id:integer total_cost:double",
                            kind="None", name="times")

    def test_tables_with_no_geometry(self):
        wide = self.folder / "wide.csv"
        wide.write_text("id,1,2\na,1,5\nb,9,3\nc,2,4.125\n")
        for matrix in (self.pairs(), str(wide)):
            result = self.run_algorithm("siteselect", **self.question, MATRIX=matrix, UNIT="min", SITES="memory:",
                                        ASSIGNMENTS="memory:", LINKS="memory:", MAP=str(self.folder / "map.html"))
            self.assertEqual(result["TOTAL_COST"], 15.125)
            self.assertEqual(column(result["ASSIGNMENTS"], "distance"), [5, 3, 4.125])
            self.assertEqual(column(result["SITES"], "name"), ["South"])
            self.assertFalse(result["SITES"].isSpatial())
            self.assertIn(" min", result["HEADLINE"])
        self.assertEqual(self.log.warnings, [])
        self.assertEqual(len(self.load("siteselect", **self.question, MATRIX=str(wide), **LAYERS)), 4)

    def test_only_the_sites_have_geometry(self):
        sites = memory_layer([((500000, 5e6), 1), ((510000, 5e6), 2)], "no:integer", crs="EPSG:32632")
        result = self.run_algorithm("siteselect", **dict(self.question, CANDIDATES=sites, MATRIX=self.pairs()),
                                    **LAYERS)
        self.assertEqual(next(result["SITES"].getFeatures()).geometry().asWkt(), "Point (510000 5000000)")
        self.assertEqual(result["SITES"].crs().authid(), "EPSG:32632")

    def test_faults_are_named_in_the_terms_of_qgis(self):
        self.assertRegex(self.refusal("siteselect", **self.question, MATRIX=self.pairs(-1)), '"times": feature id 6')
        self.assertRegex(self.refusal("siteselect", **dict(self.question, KEY="n"), MATRIX=self.pairs()),
                         r'"times".*\(KEY\)')
        self.assertRegex(self.refusal("siteselect", INPUT=self.points, K=1), "no geometry.*MATRIX")
