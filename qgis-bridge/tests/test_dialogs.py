"""The dialogs, which the offscreen platform lets a test open."""

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex

from harness import CANDIDATES, STORES, Case

from processing.gui.AlgorithmDialog import AlgorithmDialog
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog


def algorithm(name="siteselect"):
    return QgsApplication.processingRegistry().createAlgorithmById(f"geokm:{name}")


def offered(wrapper):
    box = wrapper.wrappedWidget()
    return [box.itemText(i) for i in range(1, box.count())]


class Dialogs(Case):
    def setUp(self):
        super().setUp()
        self.stores, self.plots = QgsProject.instance().addMapLayers(
            [QgsVectorLayer(STORES, "a stores"), QgsVectorLayer(CANDIDATES, "b plots")])

    def open(self, kind, *arguments):
        dialog = kind(*arguments)
        self.addCleanup(dialog.deleteLater)
        return dialog

    def test_one_picker_follows_the_layer_of_the_sites(self):
        dialog = self.open(AlgorithmDialog, algorithm())
        wrappers = dialog.mainWidget().wrappers
        dialog.setParameters({"INPUT": self.stores.id()})
        self.assertEqual(offered(wrappers["WEIGHTS"]), self.stores.fields().names())
        dialog.setParameters({"CANDIDATES": self.plots.id(), "FIXED": "leased", "CAPACITY": 300})
        for name in ("WEIGHTS", "FIXED", "CAPACITY"):
            self.assertEqual(offered(wrappers[name]), self.plots.fields().names())
        values = dialog.createProcessingParameters()
        self.assertEqual([values[name] for name in ("WEIGHTS", "FIXED", "CAPACITY")], [None, "leased", "300"])

    def test_a_second_name_shows_only_when_the_history_sets_it(self):
        dialog = self.open(AlgorithmDialog, algorithm())
        dialog.show()
        box = dialog.mainWidget().wrappers["CANDIDATE_WEIGHTS"].wrappedWidget()
        for collapsed in (True, False):
            box.parent().setProperty("collapsed", collapsed)
        self.assertTrue(box.isHidden())
        dialog.setParameters({"CANDIDATES": self.plots.id(), "CANDIDATE_WEIGHTS": "cost"})
        self.assertFalse(box.isHidden())
        self.assertEqual(dialog.createProcessingParameters()["CANDIDATE_WEIGHTS"], "cost")

    def test_each_dialog_runs_as_it_opens_with_the_power_not_set(self):
        for name, given in (("siteselect", {"K": 2}), ("cluster", {"K": 2}), ("territories", {}), ("sweep", {"TO": 2}),
                            ("assign", {"SITES": self.plots.id()})):
            with self.subTest(name):
                dialog = self.open(AlgorithmDialog, algorithm(name))
                dialog.setParameters({"INPUT": self.plots.id(), **given})
                values = dialog.createProcessingParameters()
                self.assertEqual(values.get("POWER"), 2 if name == "cluster" else None)
                self.run_algorithm(name, **values)
                self.assertEqual(self.log.warnings, [])

    def test_batch_and_modeler(self):
        batch = self.open(BatchAlgorithmDialog, algorithm())
        self.assertIsNone(batch.mainWidget().valueForParameter(0, "POWER"))
        model = QgsProcessingModelAlgorithm()
        child = self.open(ModelerParametersDialog, algorithm(), model)
        wrappers = child.widget.widget.wrappers
        self.assertIsNone(wrappers["POWER"].value().staticValue())
        wrappers["CAPACITY"].setWidgetValue(type(wrappers["POWER"].value()).fromStaticValue("beds"))
        self.assertEqual(wrappers["CAPACITY"].value().staticValue(), "beds")

    def test_the_toolbox_finds_the_planners_words(self):
        toolbox = QgsProcessingToolboxProxyModel()

        def found(parent):
            indexes = [toolbox.index(row, 0, parent) for row in range(toolbox.rowCount(parent))]
            return [name for index in indexes for name in (index.data(), *found(index))]

        for words in ("location-allocation", "service area", "catchment", "coverage"):
            toolbox.setFilterString(words)
            self.assertIn("Select sites", found(QModelIndex()), words)
