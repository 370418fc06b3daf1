"""However a destination is spelled, it harms no input, no other output and no layer that is being edited."""

import os
import shutil
import sqlite3
import subprocess

from qgis.core import QgsProcessingOutputLayerDefinition, QgsProject, QgsVectorLayer

from harness import CANDIDATES, EXISTING, Case, column

from geokm import storage


def table(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


class Destinations(Case):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def convert(self, name, **tables):
        path = str(self.folder / name)
        for layer, source in tables.items():
            subprocess.run(["ogr2ogr", *["-update"] * os.path.exists(path), "-nln", layer, path, source], check=True)
        return path

    def assert_refused(self, words, source, **destinations):
        with self.subTest(destinations):
            self.assertIn(words, self.refusal("cluster", INPUT=source, K=2, **destinations))

    def assert_whole(self, source):
        self.assertEqual(column(QgsVectorLayer(source), "name"), column(QgsVectorLayer(CANDIDATES), "name"))

    def test_destinations_resolve_to_the_files_that_qgis_writes(self):
        for name in ("a", "b.v2", "c.gpkg", "d.GPKG", "e.json", "f.geojson", "g.shp", "h.csv", "i.sqlite", "j.fgb",
                     "k.dbf", f"ogr:{self.folder}/l.gpkg", table("m.gpkg", "t")):
            with self.subTest(name):
                earlier = set(os.listdir())
                self.run_algorithm("cluster", INPUT=EXISTING, K=1, SITES=name)
                expected = {os.path.basename(path) for path in storage.of_sink(name).files}
                self.assertTrue(set() < set(os.listdir()) - earlier <= expected, set(os.listdir()) - earlier)

    def test_a_geopackage_input_under_every_spelling(self):
        path = self.convert("city.gpkg", big_plots=CANDIDATES)
        os.symlink(path, "link.gpkg")
        os.link(path, "twin.gpkg")
        os.symlink(self.folder, "again")
        for source in (path, f"{path}|layername=big_plots", f"{path}|layerid=0"):
            for destination in (path, path[:-5], "city", "./again/../" + self.folder.name + "/city.gpkg", "again/city",
                                "link", "twin.gpkg", f"ogr:{path}", table(path, "big_plots"), table(path, "BIG-Plots"),
                                table("link.gpkg", "big_plots"), QgsProcessingOutputLayerDefinition("city")):
                self.assert_refused("an input", source, SITES=destination)
            self.assert_refused("an input", source, SUMMARY=path)
        self.assert_whole(path)

        self.run_algorithm("cluster", INPUT=path, K=2, SITES=table(path, "sites"), AREAS=table(path, "areas"))
        self.assert_whole(f"{path}|layername=big_plots")
        self.assertEqual(QgsVectorLayer(f"{path}|layername=sites").featureCount(), 2)

    def test_other_kinds_of_input(self):
        shapes = self.convert("plots.shp", plots=CANDIDATES)
        for destination in (shapes, "plots.SHP", table(shapes, "other")):
            self.assert_refused("an input", shapes, SITES=destination)
        self.assert_refused("an input", shapes, SUMMARY="plots.prj")
        (self.folder / "plots.vrt").write_text(
            '<OGRVRTDataSource><OGRVRTLayer name="plots"><SrcDataSource relativeToVRT="1">plots.shp</SrcDataSource>'
            "</OGRVRTLayer></OGRVRTDataSource>")
        self.assert_refused("an input", str(self.folder / "plots.vrt"), SITES=shapes)
        self.assert_whole(shapes)

        (self.folder / "xy.csv").write_text("x,y\n1,2\n3,4\n")
        text = QgsVectorLayer((self.folder / "xy.csv").as_uri() + "?xField=x&yField=y", "xy", "delimitedtext")
        self.assert_refused("an input", text, SITES="xy.csv")
        depots = shutil.copy(EXISTING, self.folder)
        self.assert_refused("an input", CANDIDATES, EXISTING=depots, AREAS="existing.geojson")

    def test_outputs_among_themselves(self):
        for sites, areas in (("plan.gpkg", "plan"), ("plan.shp", "./Plan.shp"), (table("plan.gpkg", "a"), "plan.gpkg"),
                             (table("plan.gpkg", "a"), table(self.folder / "plan.gpkg", "A"))):
            self.assert_refused("the destination of SITES", CANDIDATES, SITES=sites, AREAS=areas)
        self.assertEqual(os.listdir(), [])

    def test_a_geopackage_keeps_its_other_layers(self):
        path = self.convert("city.gpkg", plots=CANDIDATES, depots=EXISTING)
        self.assert_refused("all its layers (plots, depots)", EXISTING, SITES="city")
        self.assert_whole(f"{path}|layername=plots")
        self.assert_refused("all its layers (plots)", EXISTING, SITES=self.convert("town.gpkg", plots=CANDIDATES))
        subprocess.run(["gdal_create", "-q", "-outsize", "1", "1", "-a_ullr", "0", "1", "1", "0", "-burn", "1",
                        "photo.gpkg"], check=True)
        self.assert_refused("all its layers (photo)", EXISTING, SITES="photo.gpkg")

    def test_a_geopackage_that_is_being_edited(self):
        path = self.convert("city.gpkg", plots=CANDIDATES)
        edited = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername=plots", "my plots"))
        edited.startEditing()
        edited.changeAttributeValue(1, edited.fields().indexOf("cost"), 12345)
        for destination in (path, "city", table(path, "plots")):
            self.assert_refused('being edited as "my plots"', EXISTING, SITES=destination)
        self.run_algorithm("cluster", INPUT=EXISTING, K=2, SITES=table(path, "sites"))
        self.assertTrue(edited.commitChanges())
        self.assert_whole(f"{path}|layername=plots")
        self.assertEqual(column(QgsVectorLayer(f"{path}|layername=plots"), "cost")[0], 12345)
        self.assertEqual(QgsVectorLayer(f"{path}|layername=sites").featureCount(), 2)

    def test_a_second_run_never_swaps_a_geopackage_under_its_reader(self):
        path = str(self.folder / "plan.v2.gpkg")
        self.run_algorithm("cluster", INPUT=CANDIDATES, K=2, SITES=path)
        reader = sqlite3.connect(path)
        self.addCleanup(reader.close)
        name, = reader.execute("SELECT table_name FROM gpkg_contents").fetchone()
        layer, = self.load("cluster", INPUT=CANDIDATES, K=3, SITES=path)
        self.assertEqual((layer.featureCount(), layer.renderer().classAttribute()), (3, "site_id"))
        self.assertEqual(reader.execute(f'SELECT count(*) FROM "{name}"').fetchall(), [(3,)])
        self.assertEqual(reader.execute("PRAGMA integrity_check").fetchall(), [("ok",)])
