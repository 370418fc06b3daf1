"""The plugin, a saved model and the sample script through qgis_process."""

import json
import os
import shutil
import subprocess
import sys
import unittest

from qgis.core import QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer

from harness import (EXISTING, HERE, PROFILE, SAMPLES, STORES, Case, column, command_line, processing, qgis_process)

MODEL = HERE / "testdata" / "plan_a_district.model3"


class QgisProcess(Case):
    @classmethod
    def setUpClass(cls):
        scripts = PROFILE / "processing" / "scripts"
        scripts.mkdir(parents=True, exist_ok=True)
        shutil.copy(SAMPLES / "select_sites.py", scripts)
        subprocess.run(qgis_process("plugins", "enable", "geokm"), check=True, capture_output=True)

    def command(self, name, **parameters):
        return qgis_process("run", name, "--json", "--", *(f"{key}={value}" for key, value in parameters.items()))

    def results(self, name, **parameters):
        done = subprocess.run(self.command(name, **parameters), capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)["results"]

    def test_geojson_and_a_shapefile_in_feet(self):
        for path, crs in ((STORES, "EPSG:4326"), (self.stores_in_feet(), "EPSG:26852")):
            for name, command in (("geokm:siteselect", "site-select"), ("geokm:cluster", "cluster")):
                with self.subTest(name, path=path):
                    result = self.results(name, INPUT=path, K=4, DEMAND="deliveries", POWER=1, UNIT="mi",
                                          SITES=self.folder / "sites.gpkg", AREAS=self.folder / "areas.shp")
                    options = ["-k", 4, "--demand", "deliveries", "--power", 1, "--unit", "mi"]
                    self.assert_cost(result, command_line(command, *options, path), 1e-6)
                    for layer in map(QgsVectorLayer, (result["SITES"], result["AREAS"])):
                        self.assertEqual((layer.crs().authid(), layer.featureCount()), (crs, 4))

    def test_assign_and_sweep(self):
        self.assert_cost(self.results("geokm:assign", INPUT=STORES, SITES=EXISTING),
                         command_line("assign", "--sites", EXISTING, STORES))
        result = self.results("geokm:sweep", INPUT=EXISTING, TO=3, TABLE=self.folder / "costs.csv")
        self.assertEqual(column(QgsVectorLayer(result["TABLE"]), "k"), ["1", "2", "3"])

    def test_a_null_and_a_missing_program_fail_with_a_message(self):
        path = self.folder / "null.geojson"
        path.write_text('{"type":"Feature","properties":{"n":null},"geometry":{"type":"Point","coordinates":[1,2]}}')
        nowhere = {"PATH": str(self.folder), "HOME": str(self.folder), "GOBIN": "", "GOPATH": ""}
        for changes, words in (({}, 'feature id 0: field "n"'), (nowhere, "The geokm program was not found")):
            done = subprocess.run(self.command("geokm:siteselect", INPUT=path, K=1, DEMAND="n"),
                                  env={**os.environ, **changes}, capture_output=True, text=True)
            self.assertEqual(done.returncode, 1)
            self.assertIn(words, done.stderr)

    @unittest.skipUnless(sys.platform == "linux", "lists processes through /proc")
    def test_interrupt(self):
        # The stand-in interrupts qgis_process as Ctrl-C would, and then works on for ever.
        marker, stand_in = self.folder / "pid", self.folder / "geokm"
        stand_in.write_text(f"#!{sys.executable}\nimport os, signal, time\n"
                            f"open({str(marker)!r}, 'w').write(str(os.getpid()))\n"
                            "os.kill(os.getppid(), signal.SIGINT)\ntime.sleep(600)\n", encoding="utf-8")
        stand_in.chmod(0o755)
        for name in ("geokm:siteselect", "geokm:cluster"):
            done = subprocess.run(self.command(name, INPUT=STORES, K=3, SITES=self.folder / "sites.gpkg"),
                                  env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"},
                                  capture_output=True, text=True)
            self.assertIn("cancelled", done.stderr)
            self.assertFalse(os.path.exists(f"/proc/{marker.read_text()}"))
            self.assertCountEqual(self.folder.iterdir(), [marker, stand_in])

    def test_a_saved_model(self):
        # It extracts a district into a memory layer, selects 3 sites in it, and assigns all the stores to them.
        result = self.results(MODEL, stores=STORES, **{"assign:sites": self.folder / "sites.gpkg"})
        sites = QgsVectorLayer(result["assign:sites"])
        self.assertEqual(column(sites, "district"), ["Old Town"] * 3)
        twin = command_line("assign", "--sites", result["assign:sites"], "--unit", "mi", STORES)
        self.assertAlmostEqual(sum(column(sites, "service_cost")), twin["cost"]["total"], 4)

        model = QgsProcessingModelAlgorithm()
        self.assertTrue(model.fromFile(str(MODEL)))
        processing.runAndLoadResults(model, {"stores": STORES, "assign:sites": "TEMPORARY_OUTPUT"}, feedback=self.log)
        layer, = QgsProject.instance().mapLayers().values()
        self.assertEqual(layer.renderer().classAttribute(), "site_id")

    def test_the_sample_script(self):
        result = self.results("script:geokmsites", INPUT=self.stores_in_feet(), WEIGHTS="cost", K=4,
                              SITES=self.folder / "sites.gpkg")
        self.assert_cost(result, command_line("site-select", "--weights", "cost", "-k", 4, STORES), 1e-6)
        plugin = self.run_algorithm("siteselect", INPUT=STORES, WEIGHTS="cost", K=4, SITES="memory:")
        self.assertCountEqual(column(QgsVectorLayer(result["SITES"]), "name"), column(plugin["SITES"], "name"))
