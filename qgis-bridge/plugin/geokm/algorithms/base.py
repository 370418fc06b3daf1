"""What the algorithms share."""

from __future__ import annotations

import json
import os
import tempfile

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingOutputNumber,
                       QgsProcessingOutputString)
from qgis.PyQt.QtGui import QIcon

from .. import guard
from ..bridge import Json
from ..loading import Arrival
from ..outputs import Outputs
from ..values import Values
from .parameters import INPUTS, OUTPUTS, Parameter

ICON = os.path.join(os.path.dirname(os.path.dirname(__file__)), "icon.svg")

# Parameters that stand together in a dialog.
ROADS = ("ROADS", "OSM", "TRAVEL")
TRAVEL = ("DIRECTION", "ONEWAY", "SPEED", "MAX_SNAP", "MATRIX", "KEY", "SITE_KEY", "MATRIX_FIELDS")
LOADS = ("MIN_LOAD", "BALANCE", "LOAD", "SPLIT")
READING = ("SKIP_INVALID", "PLANAR")
SEARCH = ("EPSILON", "TIME_LIMIT", "NO_BOUND", "SEED", "THREADS")
PAPER = ("METHOD", "DELTA", "GRID")
ALIASES = ("CANDIDATE_WEIGHTS", "CANDIDATE_FIXED")


class Algorithm(QgsProcessingAlgorithm):
    command: str
    title: str
    brief: str
    help_text: str
    keywords: tuple[str, ...] = ()
    inputs: tuple[str, ...]
    advanced: tuple[str, ...]
    outputs: tuple[str, ...]
    own: dict[str, Parameter] = {}  # inputs that differ from the shared ones
    numbers = {"TOTAL_COST": "Total cost", "GAP": "Proven gap of the total cost, as a share",
               "SITE_COUNT": "Number of sites", "UNSERVED": "Points with no site",
               "SERVED_SHARE": "Share of the demand that is served", "MEAN_DISTANCE": "Mean distance",
               "OBJECTIVE_VALUE": "The figure that was aimed for", "OBJECTIVE_GAP": "Its proven gap, as a share"}
    arrival: Arrival | None = None  # set by a run that writes layers

    def name(self) -> str:
        return self.command.replace("-", "")

    def displayName(self) -> str:
        return self.title

    def shortDescription(self) -> str:
        return self.brief

    def shortHelpString(self) -> str:
        return self.help_text

    def tags(self) -> list[str]:
        return ["facility", "location", "allocation", "location-allocation", "depot", *self.keywords]

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Json | None = None) -> None:
        inputs = {**INPUTS, **self.own}
        for name in (*self.inputs, *self.advanced):
            self.addParameter(inputs[name].define(name, name in self.advanced))
        for name in (*self.outputs, "SUMMARY"):
            self.addParameter(OUTPUTS[name].define(name))
        for name, label in self.numbers.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        self.addOutput(QgsProcessingOutputString("HEADLINE", "The answer in a sentence"))

    def prepareAlgorithm(self, parameters: Json, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback | None) -> bool:
        self._edited = guard.being_edited(context.project())
        return True

    def processAlgorithm(self, parameters: Json, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback | None) -> Json:
        feedback = feedback or QgsProcessingFeedback()
        values = Values(self, parameters, context)
        guard.refuse_overwriting(values, self._edited)
        with tempfile.TemporaryDirectory(prefix="geokm-") as folder, Outputs(values, feedback) as outputs:
            summary, lines = self.solve(values, folder, outputs, feedback)
            if outputs.wanted("SUMMARY"):
                outputs.write_text("SUMMARY", json.dumps(summary, ensure_ascii=False, indent=2) + "\n")
        for line in lines:
            feedback.pushInfo(line)
        for warning in summary["warnings"]:
            feedback.pushWarning(warning)
        feedback.setProgress(100)
        return {**outputs.results, "HEADLINE": summary["headline"]}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Json:
        if self.arrival:
            self.arrival.attach(context)
        return {}  # keeps the results of the run

    def solve(self, values: Values, folder: str, outputs: Outputs,
              feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        """Runs the request and writes the outputs. Returns the summary, and lines about it for the log."""
        raise NotImplementedError


def outcome_numbers(outcome: Json, sites: int, mean_distance: float, demand: float) -> Json:
    return {"TOTAL_COST": float(outcome["cost"]["total"]), "GAP": outcome["gap"], "SITE_COUNT": sites,
            "UNSERVED": outcome["unserved"], "SERVED_SHARE": 1 - outcome["unserved_demand"] / demand,
            "MEAN_DISTANCE": float(mean_distance), "OBJECTIVE_VALUE": float(outcome["objective"]["value"]),
            "OBJECTIVE_GAP": outcome["objective"]["gap"]}
