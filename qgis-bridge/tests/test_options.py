"""Holds the parameters to geokm's table of options, which qgis_test.go hands over."""

import json
import os

from qgis.core import QgsApplication

from harness import Case

TABLE = json.loads(os.environ.get("GEOKM_TEST_OPTIONS", "{}"))
# QGIS reads the layers and writes the outputs itself.
NO_USE = {"crs", "lon", "lat", "layer", "encoding", "decimal", "output", "layers", "quiet", "json"}
NO_USE_IN = {"sweep": {"label"}}  # which writes no sites
# Further ways to give an option, and what is no option on the command line either.
OURS = {"osm", "candidate-weights", "candidate-fixed", "input", "before-sites", "before-assignments", "after-sites",
        "after-assignments"}
# Choices that the command would refuse.
REFUSED = {"cluster": {"s", "min", "h"}, "sweep": {"fewest"}}


def algorithms():
    return QgsApplication.processingRegistry().providerById("geokm").algorithms()


class Options(Case):
    def test_each_algorithm_has_its_commands_options(self):
        for algorithm in algorithms():
            with self.subTest(algorithm.name()):
                command = algorithm.command
                options = {name for name, row in TABLE.items() if command in row["commands"]}
                options -= NO_USE | NO_USE_IN.get(command, set())
                parameters = {p.name().lower().replace("_", "-"): p for p in algorithm.parameterDefinitions()
                              if not p.isDestination() or p.name() == "SUMMARY" and command != "compare"}
                self.assertEqual(set(parameters) - OURS - options, set())
                if algorithm.name() != "territories":  # the plain form of cluster
                    self.assertEqual(options - set(parameters), set())
                for name in options & set(parameters):
                    self.assertEqual(parameters[name].type() == "boolean", not TABLE[name]["value"], name)
                    if parameters[name].type() == "enum":
                        choices = [c for c in TABLE[name]["choices"] if c not in REFUSED.get(command, ())]
                        self.assertEqual(parameters[name].options(), choices)

    def test_every_algorithm_and_parameter_has_help(self):
        self.assertCountEqual([a.name() for a in algorithms()],
                              ["siteselect", "cluster", "territories", "assign", "sweep", "compare"])
        for algorithm in algorithms():
            self.assertTrue(algorithm.shortHelpString() and algorithm.icon().pixmap(16).width())
            self.assertEqual([p.name() for p in algorithm.parameterDefinitions() if not p.help()], [])
