"""Starts QGIS on a new profile with the plugin's zip installed. qgis_test.go builds what this needs."""

import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile

from qgis.core import (QgsApplication, QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsProcessingException,
                       QgsProcessingFeedback, QgsProject, QgsVectorLayer)

HERE = pathlib.Path(__file__).resolve().parent
SAMPLES = HERE.parent.parent / "samples"
STORES, CANDIDATES, EXISTING, BOUNDARY, STREETS = (
    str(SAMPLES / f"{name}.geojson") for name in ("stores", "candidates", "existing", "boundary", "streets"))
FOLDER = pathlib.Path(os.environ["GEOKM_TEST_FOLDER"])
PROGRAM = pathlib.Path(os.environ["GEOKM_TEST_PROGRAM"])
PROFILE = FOLDER / "settings" / "profiles" / "default"
SCRATCH = FOLDER / "tmp"  # the temporary folder of the plugin and of geokm
LAYERS = {name: "TEMPORARY_OUTPUT" for name in ("SITES", "ASSIGNMENTS", "AREAS", "LINKS")}


def _start():
    SCRATCH.mkdir(mode=0o700)
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(PROFILE.parent.parent),
                      XDG_RUNTIME_DIR=str(SCRATCH), TMPDIR=str(SCRATCH), LC_ALL="C.UTF-8", PROJ_NETWORK="OFF",
                      PATH=f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}")
    os.environ.pop("QGIS_PLUGINPATH", None)
    tempfile.tempdir = None
    plugins = PROFILE / "python" / "plugins"
    with zipfile.ZipFile(os.environ["GEOKM_TEST_PLUGIN"]) as archive:
        archive.extractall(plugins)

    application = QgsApplication([], False)
    application.initQgis()
    paths = [str(plugins), os.path.join(application.pkgDataPath(), "python", "plugins")]
    sys.path[:0] = paths
    import qgis.utils
    from processing.core.Processing import Processing
    Processing.initialize()
    qgis.utils.plugin_paths = paths
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("geokm") and qgis.utils.startProcessingPlugin("geokm")
    return application


APPLICATION = _start()

import processing  # noqa: E402 (on the path only now)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings, self.steps, self.stages = [], [], [], []
        self.progressChanged.connect(self.steps.append)

    def pushInfo(self, line):
        self.lines.append(line)

    def setProgressText(self, text):
        self.stages.append(text)

    def pushWarning(self, line):
        self.warnings.append(line)

    def reportError(self, line, fatal=False):
        self.warnings.append(line)


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(tempfile.mkdtemp(dir=FOLDER))
        self.log = Log()
        self.addCleanup(QgsProject.instance().clear)

    def run_algorithm(self, name, **parameters):
        return processing.run(name if ":" in name else f"geokm:{name}", parameters, feedback=self.log)

    def load(self, name, **parameters):
        """Runs as the dialog does, and returns the project's new layers."""
        earlier = QgsProject.instance().mapLayers()
        processing.runAndLoadResults(f"geokm:{name}", parameters, feedback=self.log)
        return [layer for key, layer in QgsProject.instance().mapLayers().items() if key not in earlier]

    def refusal(self, name, **parameters):
        with self.assertRaises(QgsProcessingException) as caught:
            self.run_algorithm(name, **parameters)
        self.assertNotIn("Traceback", str(caught.exception))
        return str(caught.exception)

    def assert_cost(self, result, summary, tolerance=1e-9):
        self.assertAlmostEqual(result["TOTAL_COST"] / summary["cost"]["total"], 1, delta=tolerance)

    def stores_in_feet(self):
        """Returns the sample as a shapefile in Nebraska's state plane."""
        path = str(self.folder / "feet.shp")
        subprocess.run(["ogr2ogr", "-t_srs", "EPSG:26852", "-lco", "ENCODING=UTF-8", path, STORES], check=True)
        return path


def command_line(*arguments):
    """Returns the summary that geokm itself gives."""
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        path = pathlib.Path(folder, "summary.json")
        subprocess.run([PROGRAM, *map(str, arguments), "--quiet", "--summary", path], check=True, capture_output=True)
        return json.loads(path.read_text(encoding="utf-8"))


def qgis_process(*arguments):
    """Returns the command line. Debian's wrapper adds an option that qgis_process refuses."""
    beside_python = shutil.which("qgis_process.bin", path=os.path.dirname(sys.executable))
    return [beside_python or shutil.which("qgis_process"), *map(str, arguments)]


def memory_layer(rows, fields="", crs="EPSG:4326", kind="Point", name="places"):
    """Each row is a geometry, as WKT, (x, y) or None, and then the values of the fields."""
    layer = QgsVectorLayer(f"{kind}?" + "&".join(f"field={field}" for field in fields.split()), name, "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    features = []
    for shape, *values in rows:
        features.append(QgsFeature(layer.fields()))
        features[-1].setAttributes(values)
        if shape:
            features[-1].setGeometry(QgsGeometry.fromWkt(shape if isinstance(shape, str) else "Point(%r %r)" % shape))
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def column(layer, field):
    return [feature[field] for feature in layer.getFeatures()]
