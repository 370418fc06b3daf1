"""The algorithms through PyQGIS, against the command line."""

import json

from qgis.core import NULL, QgsVectorLayer

from harness import (BOUNDARY, CANDIDATES, EXISTING, LAYERS, STORES, Case, column, command_line, memory_layer)


class Plans(Case):
    def test_geojson(self):
        for name, command, parameters, options in (
                ("siteselect", "site-select", {"WEIGHTS": "cost"}, ["--weights", "cost"]),
                ("cluster", "cluster", {"K": 7, "DEMAND": "deliveries"}, ["-k", 7, "--demand", "deliveries"])):
            with self.subTest(name):
                result = self.run_algorithm(name, INPUT=STORES, **parameters, **LAYERS)
                summary = command_line(command, *options, STORES)
                self.assert_cost(result, summary)
                self.assertEqual(result["GAP"], summary["gap"])
                self.assertEqual([result[layer].featureCount() for layer in LAYERS],
                                 [summary["sites"], 1200, summary["sites"], 1200])
                sites = result["SITES"]
                self.assertAlmostEqual(sum(column(sites, "opening_cost") + column(sites, "service_cost")),
                                       result["TOTAL_COST"], 4)

    def test_shapefile_in_feet(self):
        path = self.stores_in_feet()
        source = QgsVectorLayer(path)
        for name, command in (("siteselect", "site-select"), ("cluster", "cluster")):
            with self.subTest(name):
                result = self.run_algorithm(name, INPUT=path, K=5, **LAYERS)
                self.assert_cost(result, command_line(command, "-k", 5, path), 1e-6)
                self.assertEqual({result[layer].crs().authid() for layer in LAYERS}, {"EPSG:26852"})
                for before, after in zip(source.getFeatures(), result["ASSIGNMENTS"].getFeatures()):
                    self.assertEqual(before.geometry().asWkb(), after.geometry().asWkb())
                    self.assertEqual(before.attributes(), after.attributes()[:len(source.fields())])
                for link in result["LINKS"].getFeatures():
                    self.assertAlmostEqual(link.geometry().length() * 0.0003048, link["distance"], delta=0.01)

    def test_every_option_reaches_geokm(self):
        small = {"INPUT": CANDIDATES}
        for name, parameters, arguments in (
                ("siteselect", dict(small, OPEN_COST=40, MAX_SITES=4, POWER=1.5, RATE=2.5, UNIT="mi", SEED=0),
                 "site-select --open-cost 40 --max-sites 4 --power 1.5 --rate 2.5 --unit mi --seed 0"),
                ("siteselect", dict(small, K=3, FIXED="leased", WEIGHTS="cost", NO_BOUND=True, EPSILON=0.01,
                                    THREADS=1, TIME_LIMIT=600),
                 "site-select -k 3 --fixed leased --weights cost --no-bound --epsilon 0.01"),
                ("siteselect", dict(INPUT=EXISTING, K=2, METHOD="paper", DELTA=2, GRID=4),
                 "site-select -k 2 --method paper --delta 2 --grid 4"),
                ("siteselect", dict(small, K=3, PLANAR=True), "site-select -k 3 --planar"),
                ("cluster", dict(small, OPEN_COST=40, MAX_SITES=5, POWER=1),
                 "cluster --open-cost 40 --max-sites 5 --power 1")):
            with self.subTest(arguments):
                path = self.folder / "summary.json"
                self.run_algorithm(name, SUMMARY=str(path), **parameters)
                got, want = json.loads(path.read_text()), command_line(*arguments.split(), parameters["INPUT"])
                for member in ("cost", "sites", "gap", "seed", "unit", "power", "rate", "projection"):
                    self.assertEqual(got[member], want[member], member)

    def test_candidates_fixed_existing_and_boundary(self):
        summary = command_line("site-select", "--candidates", CANDIDATES, "--weights", "cost", "--fixed", "leased",
                               "--existing", EXISTING, "-k", 7, STORES)
        for picked in ({"WEIGHTS": "cost", "FIXED": "leased"},
                       {"CANDIDATE_WEIGHTS": "cost", "CANDIDATE_FIXED": "leased"}):
            result = self.run_algorithm("siteselect", INPUT=STORES, CANDIDATES=CANDIDATES, EXISTING=EXISTING, K=7,
                                        BOUNDARY=BOUNDARY, **picked, **LAYERS)
            self.assert_cost(result, summary)
        places = {feature["name"]: feature.geometry().asPoint()
                  for path in (CANDIDATES, EXISTING) for feature in QgsVectorLayer(path).getFeatures()}
        for site in result["SITES"].getFeatures():
            self.assertEqual(site.geometry().asPoint(), places[site["name"]])
        self.assertEqual(sum(column(result["SITES"], "fixed")), 4)
        self.assertEqual(column(result["SITES"], "cost").count(NULL), 3)
        self.assertAlmostEqual(sum(area.geometry().area() for area in result["AREAS"].getFeatures()),
                               sum(part.geometry().area() for part in QgsVectorLayer(BOUNDARY).getFeatures()), 9)
        self.assertIn("With their opening costs, the new sites", "\n".join(self.log.lines))

    def test_cluster_keeps_existing_sites(self):
        result = self.run_algorithm("cluster", INPUT=STORES, EXISTING=EXISTING, K=5, **LAYERS)
        self.assert_cost(result, command_line("cluster", "--existing", EXISTING, "-k", 5, STORES))
        self.assertCountEqual([name for name in column(result["SITES"], "name") if name],
                              column(QgsVectorLayer(EXISTING), "name"))

    def test_assign_with_points_out_of_reach(self):
        result = self.run_algorithm("assign", INPUT=STORES, SITES=EXISTING, MAX_DISTANCE=4,
                                    OUTPUT_SITES="memory:", ASSIGNMENTS="memory:", LINKS="memory:")
        summary = command_line("assign", "--sites", EXISTING, "--max-distance", 4, STORES)
        self.assert_cost(result, summary)
        self.assertGreater(result["UNSERVED"], 0)
        self.assertEqual(column(result["ASSIGNMENTS"], "site_id").count(NULL), summary["unserved"])
        self.assertEqual(result["LINKS"].featureCount(), 1200 - summary["unserved"])
        self.assertEqual(column(result["OUTPUT_SITES"], "name"), column(QgsVectorLayer(EXISTING), "name"))
        self.assertIn("MAX_DISTANCE", "\n".join(self.log.warnings))

    def test_a_plans_sites_cost_the_same_when_assigned(self):
        plan = self.run_algorithm("siteselect", INPUT=STORES, WEIGHTS="cost", K=4, SITES="memory:")
        again = self.run_algorithm("assign", INPUT=STORES, SITES=plan["SITES"], WEIGHTS="opening_cost")
        self.assertAlmostEqual(again["TOTAL_COST"], plan["TOTAL_COST"], 6)

    def test_sweep(self):
        chart = self.folder / "chart.html"
        result = self.run_algorithm("sweep", INPUT=CANDIDATES, WEIGHTS="cost", FROM=1, TO=6, TABLE="memory:",
                                    CHART=str(chart))
        summary = command_line("sweep", "--from", 1, "--to", 6, "--weights", "cost", CANDIDATES)
        self.assertEqual(column(result["TABLE"], "k"), [1, 2, 3, 4, 5, 6])
        self.assertEqual(column(result["TABLE"], "total"), [row["cost"]["total"] for row in summary["rows"]])
        self.assertEqual(result["SITE_COUNT"], summary["cheapest"])
        self.assertEqual(result["TOTAL_COST"], min(column(result["TABLE"], "total")))
        self.assertIn("<svg", chart.read_text(encoding="utf-8"))
        self.assertIn("the cheapest", "\n".join(self.log.lines))

    def test_a_sweep_with_no_opening_costs_calls_nothing_cheapest(self):
        table = self.run_algorithm("sweep", INPUT=CANDIDATES, TO=3, MAX_DISTANCE=5, TABLE="memory:")["TABLE"]
        rows = command_line("sweep", "--to", 3, "--max-distance", 5, CANDIDATES)["rows"]
        for name in ("mean_distance", "max_distance", "served_share", "unserved_demand"):
            self.assertEqual(column(table, name), [row[name] for row in rows])
        self.assertNotIn("cheapest", "\n".join(self.log.lines))

    def test_log_and_progress(self):
        self.run_algorithm("siteselect", INPUT=STORES, WEIGHTS="cost", **LAYERS)
        self.assertRegex("\n".join(self.log.lines), r"(?s)for 1,200 points, proven within [\d.]+%.*median")
        summary = command_line("site-select", "--weights", "cost", STORES)
        self.assertEqual(self.log.lines[1:3], [summary["headline"], "Model: " + summary["model"]])
        self.assertEqual(self.log.warnings, [])
        self.assertEqual(self.log.steps, sorted(self.log.steps))
        self.assertGreater(len(self.log.steps), 20)
        self.assertEqual(self.log.steps[-1], 100)

    def test_errors_name_parameters(self):
        pair = memory_layer([((0, 0), 1), ((1, 1), 2)], "cost:integer")
        self.assertRegex(self.refusal("siteselect", INPUT=pair), r"(?s)\bK\b.*WEIGHTS|WEIGHTS.*\bK\b")
        self.assertIn("Its fields are: cost", self.refusal("siteselect", INPUT=pair, WEIGHTS="rent"))
        self.assertIn("RATE", self.refusal("cluster", INPUT=pair, K=1, RATE=0))
        self.assertIn("CANDIDATES", self.refusal("siteselect", INPUT=pair, CANDIDATE_WEIGHTS="cost"))
        self.assertIn("Clear the first", self.refusal("siteselect", INPUT=pair, CANDIDATES=CANDIDATES, WEIGHTS="name",
                                                      CANDIDATE_WEIGHTS="cost"))
        self.assertIn("EXISTING", self.refusal("cluster", INPUT=pair, K=1, EXISTING=str(self.folder / "none.shp")))
        self.assertIn('"places"', self.refusal("cluster", INPUT=memory_layer([]), K=1))
