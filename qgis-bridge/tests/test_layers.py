"""Layers as users have them: selections, NULLs, odd fields, shapes and CRSs."""

import json

from qgis.core import NULL, QgsGeometry, QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

from harness import CANDIDATES, LAYERS, STORES, Case, column, command_line, memory_layer

SITE_GRID = 'WKT:LOCAL_CS["Works",LOCAL_DATUM["Gate",0],UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]'
NOON = QDateTime(QDate(2020, 2, 29), QTime(12, 30, 15))


class Layers(Case):
    def towns(self):
        layer = memory_layer([
            ((8.0, 48.0), "left out", 1.0, NULL, NULL, 0),
            ((8.1, 48.1), "Müller & Söhne", 2.5, QDate(1999, 12, 31), NOON, 9007199254740993),
            ((8.2, 48.0), NULL, 4.0, NULL, NULL, NULL),
            ((8.3, 48.2), "no demand", NULL, NULL, NULL, 1),
            (None, "nowhere", 1.0, NULL, NULL, 2),
            ((8.5, 48.3), '東京 "店"\n', 1.0, QDate(2024, 1, 1), NULL, 3),
        ], "name:string größe:double opened:date seen:datetime code:long", name="towns")
        QgsProject.instance().addMapLayer(layer)
        return layer

    def selected(self, layer, ids):
        layer.selectByIds(ids)
        return QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)

    def test_selection_with_nulls_dates_and_other_scripts(self):
        layer = self.towns()
        chosen = [layer.getFeature(i) for i in (2, 3, 6)]
        twin = self.folder / "twin.geojson"
        twin.write_text(json.dumps({"type": "FeatureCollection", "features": [
            {"type": "Feature", "geometry": json.loads(f.geometry().asJson()), "properties": {"n": f["größe"]}}
            for f in chosen]}))
        for name, command in (("siteselect", "site-select"), ("cluster", "cluster")):
            with self.subTest(name):
                result = self.run_algorithm(name, INPUT=self.selected(layer, [6, 5, 3, 2]), K=2, DEMAND="größe",
                                            **LAYERS)
                self.assert_cost(result, command_line(command, "-k", 2, "--demand", "n", twin))
                self.assertEqual([f.attributes()[:5] for f in result["ASSIGNMENTS"].getFeatures()],
                                 [f.attributes() for f in chosen])
                self.assertIn('"towns": feature id 5 has no location', self.log.warnings[-1])
        sites = self.run_algorithm("siteselect", INPUT=self.selected(layer, [2, 3, 6]), K=3, **LAYERS)["SITES"]
        self.assertCountEqual([f.attributes()[:5] for f in sites.getFeatures()], [f.attributes() for f in chosen])

    def test_a_null_demand_is_named_by_its_feature_id_or_skipped(self):
        parameters = dict(INPUT=self.selected(self.towns(), [3, 4, 6]), K=1, DEMAND="größe")
        self.assertRegex(self.refusal("cluster", **parameters),
                         r'(?s)"towns": feature id 4: field "größe".*SKIP_INVALID')
        result = self.run_algorithm("cluster", SKIP_INVALID=True, **parameters, **LAYERS)
        self.assertEqual(column(result["ASSIGNMENTS"], "code"), [NULL, 3])

    def test_an_error_names_the_layer_it_is_in(self):
        plots = memory_layer([((8, 48), "1"), ((8, 49), "2"), ((9, 48), "row 1 --rate")], "rent:string", name="plots")
        plots.dataProvider().deleteFeatures([1])
        message = self.refusal("siteselect", INPUT=self.towns(), CANDIDATES=plots, WEIGHTS="rent")
        self.assertIn('"plots": feature id 3: field "rent": "row 1 --rate"', message)

    def test_a_filter_counts(self):
        layer = QgsVectorLayer(STORES)
        layer.setSubsetString("district = 'Old Town'")
        result = self.run_algorithm("cluster", INPUT=layer, K=2, **LAYERS)
        self.assertEqual(column(result["ASSIGNMENTS"], "district"), ["Old Town"] * layer.featureCount())

    def test_clashing_names_into_one_geopackage(self):
        fields = "fid:integer Site_ID:string input_site_id:string geom:string"
        layer = memory_layer([((8, 48), 1, "007", "a", "x"), ((9, 48), 2, "008", "b", "y")], fields)
        existing = memory_layer([((7, 48), 1, 5)], "fid:integer geom:integer")
        path = self.folder / "plan.gpkg"
        outputs = {name: f"ogr:dbname='{path}' table=\"{name}\" (geom)" for name in LAYERS}
        result = self.run_algorithm("siteselect", INPUT=layer, EXISTING=existing, K=3, **outputs)
        written = {name: QgsVectorLayer(result[name]) for name in LAYERS}
        self.assertEqual([layer.featureCount() for layer in written.values()], [3, 2, 3, 2])
        self.assertEqual(written["ASSIGNMENTS"].fields().names(), [
            "fid", "input_fid", "input_input_Site_ID", "input_site_id", "input_geom", "row", "site_id", "distance",
            "second_site_id", "second_distance"])
        self.assertEqual(column(written["ASSIGNMENTS"], "input_input_Site_ID"), ["007", "008"])
        self.assertCountEqual(column(written["SITES"], "input_fid"), [1, 1, 2])
        self.assertCountEqual(column(written["SITES"], "input_input_geom"), [NULL, NULL, 5])

    def test_new_fields_give_way_to_the_inputs_but_not_to_an_earlier_plans(self):
        layer = memory_layer([((8, 48), "A", "x", 7), ((9, 48), "B", "y", 8)],
                             "name:string Second_Distance:string closing_cost:integer")
        result = self.run_algorithm("siteselect", INPUT=layer, K=2, **LAYERS)
        self.assertEqual(column(result["ASSIGNMENTS"], "Second_Distance"), ["x", "y"])
        self.assertAlmostEqual(column(result["ASSIGNMENTS"], "geokm_second_distance")[0], 74.6, 1)
        self.assertCountEqual(column(result["SITES"], "closing_cost"), [7, 8])
        self.assertAlmostEqual(column(result["SITES"], "geokm_closing_cost")[0], 74.625 ** 2, 0)

        plan = self.run_algorithm("siteselect", INPUT=CANDIDATES, K=2, SITES="memory:")["SITES"]
        again = self.run_algorithm("assign", INPUT=STORES, SITES=plan, OUTPUT_SITES="memory:")["OUTPUT_SITES"]
        self.assertEqual(column(again, "input_closing_cost"), column(plan, "closing_cost"))
        self.assertNotEqual(column(again, "closing_cost"), column(plan, "closing_cost"))

    def test_messages_hold_no_words_of_the_command_line(self):
        swapped = memory_layer([((48, 120),), ((49, 121),)])
        marks = memory_layer([((8, 48), "1,234"), ((9, 48), "2.345")], "n:string")
        for parameters, words in ((dict(INPUT=swapped), "swapped"), (dict(INPUT=marks, DEMAND="n"), "Refactor fields")):
            message = self.refusal("cluster", K=1, **parameters)
            self.assertIn(words, message)
            self.assertNotRegex(message, r"--|\brow \d")

    def test_shapes_count_as_centroids(self):
        for kind, shapes, centroids in (
                ("Polygon", ["Polygon((0 0,2 0,2 2,0 2,0 0))"], ["Point (1 1)"]),
                ("LineStringZ", ["LineStringZ(0 0 5,4 0 5)"], ["Point (2 0)"]),
                ("MultiPoint", ["MultiPoint((0 0),(2 4))", "MultiPoint((177 10),(-179 10))"],
                 ["Point (1 2)", "Point (179 10)"]),
                ("PointZM", ["PointZM(1 2 3 4)"], ["PointZM (1 2 3 4)"])):
            with self.subTest(kind):
                layer = memory_layer([(shape,) for shape in shapes], kind=kind)
                result = self.run_algorithm("siteselect", INPUT=layer, K=len(shapes), **LAYERS)
                self.assertEqual([f.geometry().asWkt(6) for f in result["ASSIGNMENTS"].getFeatures()],
                                 [QgsGeometry.fromWkt(centroid).asWkt(6) for centroid in centroids])
                self.assertEqual(result["TOTAL_COST"], 0)

    def test_no_crs_and_an_engineering_crs_are_planar(self):
        for crs in (SITE_GRID, ""):
            with self.subTest(crs):
                layer = memory_layer([((1000, 1000),), ((1006, 1008),)], crs=crs)
                result = self.run_algorithm("cluster", INPUT=layer, K=1, **LAYERS)
                self.assertAlmostEqual(result["TOTAL_COST"], 50)
                self.assertEqual(next(result["SITES"].getFeatures()).geometry().asWkt(6), "Point (1003 1004)")
                self.assertEqual(result["SITES"].crs(), layer.crs())
                self.assertEqual("has no CRS" in "".join(self.log.warnings), not crs)
        self.assertIn("same CRS", self.refusal("assign", INPUT=layer, SITES=STORES))

    def test_layers_in_different_crss(self):
        feet = self.stores_in_feet()
        sites = self.run_algorithm("siteselect", INPUT=feet, K=3, SITES="memory:")
        result = self.run_algorithm("assign", INPUT=STORES, SITES=sites["SITES"], OUTPUT_SITES="memory:")
        self.assertAlmostEqual(result["TOTAL_COST"] / sites["TOTAL_COST"], 1, 6)
        self.assertTrue(QgsVectorLayer(STORES).extent().contains(result["OUTPUT_SITES"].extent()))

    def test_coordinates_that_do_not_fit_the_crs(self):
        for crs in ("EPSG:4326", "EPSG:32633"):
            layer = memory_layer([((10, 10),), ((5e12, 4e6),)], crs=crs)
            self.assertRegex(self.refusal("cluster", INPUT=layer, K=1), r"feature id 2.*CRS")
        self.assertIn("PLANAR", self.refusal("cluster", INPUT=memory_layer([((1, 1),)], crs="ESRI:104905"), K=1))
