"""What the algorithms share."""

from __future__ import annotations

import json
import os

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingOutputNumber)
from qgis.PyQt.QtGui import QIcon

from ..bridge import Json
from ..outputs import Outputs
from .parameters import define_input, define_output
from .request import Request

ICON = os.path.join(os.path.dirname(os.path.dirname(__file__)), "icon.svg")

MEASURE = ("POWER", "RATE", "UNIT")
CANDIDATES = ("CANDIDATES", "CANDIDATE_WEIGHTS", "CANDIDATE_FIXED")
READING = ("SKIP_INVALID", "PLANAR")
SEARCH = ("EPSILON", "TIME_LIMIT", "SEED", "THREADS", "METHOD", "DELTA", "GRID")

_NUMBERS = {"TOTAL_COST": "Total cost", "GAP": "Proven gap to the best plan, as a share",
            "SITE_COUNT": "Number of sites", "UNSERVED": "Points out of reach"}


class Algorithm(QgsProcessingAlgorithm):
    command: str
    title: str
    brief: str
    help_text: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]

    def name(self) -> str:
        return self.command.replace("-", "")

    def displayName(self) -> str:
        return self.title

    def shortDescription(self) -> str:
        return self.brief

    def shortHelpString(self) -> str:
        return self.help_text

    def tags(self) -> list[str]:
        return ["facility", "location", "allocation", "depot", "k-means", "kmeans", "p-median", "weighted", "voronoi"]

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Json | None = None) -> None:
        for name in self.inputs:
            self.addParameter(define_input(name))
        for name in (*self.outputs, "SUMMARY"):
            self.addParameter(define_output(name))
        for name, label in _NUMBERS.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))

    def processAlgorithm(self, parameters: Json, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback | None) -> Json:
        feedback = feedback or QgsProcessingFeedback()
        request = Request(self, parameters, context, feedback)
        with Outputs(self, parameters, context, feedback) as outputs:
            outputs.refuse_overwriting(request.input_files())
            summary, lines = self.solve(request, outputs, feedback)
            summary["warnings"] = [request.translate(warning) for warning in summary["warnings"]]
            if outputs.wanted("SUMMARY"):
                outputs.write_text("SUMMARY", json.dumps(summary, ensure_ascii=False, indent=2) + "\n")
        for line in lines:
            feedback.pushInfo(request.translate(line))
        for warning in summary["warnings"]:
            feedback.pushWarning(warning)
        feedback.setProgress(100)
        return outputs.results

    def solve(self, request: Request, outputs: Outputs, feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        """Runs the request and writes the outputs. Returns the summary, and lines about it for the log."""
        raise NotImplementedError


def numbers(outcome: Json, sites: int) -> Json:
    return {"TOTAL_COST": float(outcome["cost"]["total"]), "GAP": outcome["gap"], "SITE_COUNT": sites,
            "UNSERVED": outcome["unserved"]}
