"""Aims, limits on load, and the questions that follow a plan, against the command line."""

import collections
import json
import subprocess

from qgis.core import NULL, QgsVectorLayer

from harness import CANDIDATES, EXISTING, LAYERS, PROGRAM, STORES, Case, column, command_line, memory_layer


class Models(Case):
    def test_each_option_reaches_geokm(self):
        for name, parameters, arguments in (
                ("siteselect", dict(OBJECTIVE="coverage", K=3, MAX_DISTANCE=4),
                 "site-select --objective coverage -k 3 --max-distance 4"),
                ("siteselect", dict(OBJECTIVE="fewest", COVER=80, MAX_DISTANCE=4),
                 "site-select --objective fewest --cover 80% --max-distance 4"),
                ("siteselect", dict(OBJECTIVE="farthest", K=3), "site-select --objective farthest -k 3"),
                ("siteselect", dict(K=4, CAPACITY=12, MIN_LOAD="8"), "site-select -k 4 --capacity 12 --min-load 8"),
                ("siteselect", dict(K=4, BALANCE=0), "site-select -k 4 --balance 0%"),
                ("siteselect", dict(K=4, BALANCE=10, LOAD="cost"), "site-select -k 4 --balance 10% --load cost"),
                ("cluster", dict(EXISTING=EXISTING, ADD=1, CAPACITY=12), "cluster --add 1 --capacity 12 --existing"),
                ("territories", dict(K=3, DEMAND="cost"), "cluster -k 3 --demand cost --balance 5%"),
                ("assign", dict(SITES=CANDIDATES, EXISTING=EXISTING), "assign --existing")):
            with self.subTest(arguments):
                result = self.run_algorithm(name, INPUT=CANDIDATES, **parameters)
                files = [EXISTING] * ("EXISTING" in parameters) + ["--sites", CANDIDATES] * ("SITES" in parameters)
                summary = command_line(*arguments.split(), *files, CANDIDATES)
                self.assertEqual(
                    [result[key] for key in ("HEADLINE", "TOTAL_COST", "OBJECTIVE_VALUE", "OBJECTIVE_GAP")],
                    [summary["headline"], summary["cost"]["total"], *map(summary["objective"].get, ("value", "gap"))])

    def test_loads_and_shares(self):
        points = memory_layer([((8.0, 48), 6, "own"), ((8.1, 48), 6, "own")], "n:integer share:string")
        sites = memory_layer([((8.0, 48), 4, "A"), ((8.2, 48), 7, "B")], "Room:integer name:string")
        result = self.run_algorithm("assign", INPUT=points, SITES=sites, DEMAND="n", CAPACITY="room", SPLIT=True,
                                    OUTPUT_SITES="memory:", ASSIGNMENTS="memory:", LINKS="memory:")
        self.assertEqual(column(result["OUTPUT_SITES"], "load_served"), [4, 7])
        self.assertEqual(column(result["OUTPUT_SITES"], "utilisation"), [1, 1])
        parts = [(f["row"], f["site_name"] or None, round(6 * f["geokm_share"], 6))
                 for f in result["ASSIGNMENTS"].getFeatures()]
        self.assertCountEqual(parts, [(1, "A", 4), (1, "B", 1), (1, None, 1), (2, "B", 6)])
        self.assertEqual(column(result["LINKS"], "share"), ["own"] * 3)
        self.assertAlmostEqual(result["SERVED_SHARE"], 11 / 12)
        self.assertRegex(self.refusal("assign", INPUT=points, SITES=sites, CAPACITY="beds"), "no field.*Room, name")

    def test_territories_are_equal(self):
        result = self.run_algorithm("territories", INPUT=STORES, K=4, BALANCE=0, NO_BOUND=True,
                                    ASSIGNMENTS="memory:", AREAS="memory:")
        self.assertEqual(list(collections.Counter(column(result["ASSIGNMENTS"], "site_id")).values()), [300] * 4)
        self.assertEqual(result["AREAS"].featureCount(), 4)

    def test_every_field_is_the_command_lines_with_a_map_and_without(self):
        subprocess.run([PROGRAM, "site-select", "-q", "--candidates", CANDIDATES, "--existing", EXISTING, "--add", "2",
                        "--label", "cost", "--layers", "sites,assignments,areas,links,candidates", "-o",
                        f"{self.folder}/", STORES], check=True)
        page = self.folder / "ours.html"
        for extra in ({}, {"MAP": str(page), "TITLE": "Two more <depots>"}):
            result = self.run_algorithm("siteselect", INPUT=STORES, CANDIDATES=CANDIDATES, EXISTING=EXISTING, ADD=2,
                                        LABEL="cost", OUTPUT_CANDIDATES="memory:", **LAYERS, **extra)
            for output in (*LAYERS, "OUTPUT_CANDIDATES"):
                path = self.folder / f"{output.split('_')[-1].lower()}.geojson"
                twins = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
                for name in set(twins[-1]) - {"role"}:
                    self.assertEqual([None if value == NULL else value for value in column(result[output], name)],
                                     [twin.get(name) for twin in twins], (output, name))
        self.assertIn("Two more &lt;depots&gt;", page.read_text(encoding="utf-8"))

    def test_close(self):
        result = self.run_algorithm("siteselect", INPUT=STORES, EXISTING=EXISTING, CLOSE=1, SITES="memory:",
                                    OUTPUT_CANDIDATES="memory:")
        closed, = command_line("site-select", "--existing", EXISTING, "--close", 1, STORES)["closed"]
        self.assertEqual(column(result["OUTPUT_CANDIDATES"], "name"), [closed["name"]])
        self.assertCountEqual([closed["name"], *column(result["SITES"], "name")],
                              column(QgsVectorLayer(EXISTING), "name"))
        self.assertIn(f"Closed: {closed['name']}", self.log.lines)


class Comparison(Case):
    def plans(self, suffix="", **later):
        def to(name):
            return str(self.folder / f"{name}{suffix}") if suffix else "memory:"

        points = dict(INPUT=self.stores_in_feet(), DEMAND="deliveries")
        before = self.run_algorithm("assign", **points, SITES=EXISTING, OUTPUT_SITES=to("a"), ASSIGNMENTS=to("b"))
        after = self.run_algorithm("siteselect", **points, EXISTING=EXISTING, CANDIDATES=CANDIDATES, ADD=2,
                                   SITES=to("c"), ASSIGNMENTS=to("d"), **later)
        return before, after, dict(BEFORE_SITES=before["OUTPUT_SITES"], BEFORE_ASSIGNMENTS=before["ASSIGNMENTS"],
                                   AFTER_SITES=after["SITES"], AFTER_ASSIGNMENTS=after["ASSIGNMENTS"])

    def test_two_more_sites(self):
        for suffix in ("", ".shp", ".gpkg"):
            with self.subTest(suffix):
                before, after, layers = self.plans(suffix)
                result = self.run_algorithm("compare", **layers, CHANGES="memory:", MAP=str(self.folder / "map.html"))
                self.assertEqual([result[count] for count in ("OPENED", "CLOSED", "KEPT")], [2, 0, 3])
                self.assertAlmostEqual(result["COST_CHANGE"], after["TOTAL_COST"] - before["TOTAL_COST"], 4)
                self.assertAlmostEqual(result["MEAN_DISTANCE_CHANGE"], after["MEAN_DISTANCE"] - before["MEAN_DISTANCE"])
                kept = [site["site_name"] for site in result["CHANGES"].getFeatures() if site["change"] == "kept"]
                self.assertCountEqual(kept, column(QgsVectorLayer(EXISTING), "name"))
                self.assertEqual(result["CHANGES"].crs().authid(), "EPSG:26852")
                self.assertEqual("one unit" in "".join(self.log.warnings), bool(suffix))

    def test_layers_remember_their_unit(self):
        before, after, layers = self.plans(UNIT="mi")
        result = self.run_algorithm("compare", **layers)
        self.assertIsNone(result["COST_CHANGE"])
        self.assertAlmostEqual(result["MEAN_DISTANCE_CHANGE"],
                               after["MEAN_DISTANCE"] * 1.609344 - before["MEAN_DISTANCE"])
        self.assertIn("not the sites of a plan", self.refusal("compare", **dict(layers, BEFORE_SITES=EXISTING)))
