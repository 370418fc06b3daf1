"""A Processing script that runs geokm without the plugin, and a small example of a bridge client.

In the Processing toolbox choose Scripts > Add Script to Toolbox, and pick this file.
"""

from __future__ import annotations

import json
import subprocess
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeatureRequest, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeedback, QgsProcessingOutputNumber,
                       QgsProcessingParameterFeatureSink, QgsProcessingParameterFeatureSource,
                       QgsProcessingParameterField, QgsProcessingParameterFile, QgsProcessingParameterNumber)


class SelectSites(QgsProcessingAlgorithm):
    def name(self) -> str:
        return "geokmsites"

    def displayName(self) -> str:
        return "Select sites with geokm"

    def shortHelpString(self) -> str:
        return "Copies the features where sites should open. Give an opening cost field, a number of sites or both."

    def createInstance(self) -> SelectSites:
        return SelectSites()

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", "Points to serve"))
        self.addParameter(QgsProcessingParameterField("WEIGHTS", "Opening cost field", None, "INPUT", optional=True))
        self.addParameter(QgsProcessingParameterNumber("K", "Number of sites", optional=True, minValue=1))
        self.addParameter(QgsProcessingParameterFile("PROGRAM", "geokm program, if not on PATH", optional=True))
        self.addParameter(QgsProcessingParameterFeatureSink("SITES", "Sites"))
        self.addOutput(QgsProcessingOutputNumber("TOTAL_COST", "Total cost"))

    def processAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> dict[str, Any]:
        source = self.parameterAsSource(parameters, "INPUT", context)
        if source is None or not source.sourceCrs().isValid():
            raise QgsProcessingException("INPUT needs a layer with a CRS.")
        weights = self.parameterAsString(parameters, "WEIGHTS", context)
        if weights and weights not in source.fields().names():
            raise QgsProcessingException(f'INPUT has no field "{weights}".')

        in_wgs84 = QgsFeatureRequest().setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"),
                                                         context.transformContext())
        features = [{"type": "Feature", "id": feature.id(), "geometry": json.loads(feature.geometry().asJson()),
                     "properties": {weights: str(feature[weights])} if weights else {}}
                    for feature in source.getFeatures(in_wgs84)]
        plan = ask(self.parameterAsFile(parameters, "PROGRAM", context) or "geokm", feedback, {
            "input": {"type": "FeatureCollection", "features": features}, "layers": ["sites"],
            "weights": weights or None, "k": self.parameterAsString(parameters, "K", context) or None})
        for warning in plan["geokm"]["warnings"]:
            feedback.pushWarning(warning)

        sink, destination = self.parameterAsSink(
            parameters, "SITES", context, source.fields(), source.wkbType(), source.sourceCrs())
        chosen = {features[site["properties"]["row"] - 1]["id"] for site in plan["features"]}
        if not sink.addFeatures([feature for feature in source.getFeatures() if feature.id() in chosen]):
            raise QgsProcessingException(sink.lastError())
        return {"SITES": destination, "TOTAL_COST": plan["geokm"]["cost"]["total"]}


def ask(program: str, feedback: QgsProcessingFeedback, params: dict[str, Any]) -> dict[str, Any]:
    """Sends one request. The bridge answers it and then, at the end of its input, exits."""
    request = json.dumps({"id": 1, "method": "site-select", "params": params}).encode() + b"\n"
    try:
        child = subprocess.Popen([program, "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                 stderr=subprocess.DEVNULL, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
    except OSError as error:
        raise QgsProcessingException(f"{program} could not be started ({error.strerror}). Set PROGRAM.") from None
    with child:
        assert child.stdin and child.stdout
        child.stdin.write(request)
        child.stdin.close()
        for line in child.stdout:
            if feedback.isCanceled():
                child.kill()
                raise QgsProcessingException("The run was cancelled.")
            message = json.loads(line)
            if "error" in message:
                raise QgsProcessingException(message["error"]["message"])
            if "result" in message:
                return message["result"]
            feedback.setProgress(100 * message["progress"]["fraction"])
    raise QgsProcessingException(f"{program} ended without an answer.")
