"""Turns an algorithm's parameter values into a request to geokm."""

from __future__ import annotations

import re
from typing import Callable

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback,
                       QgsProcessingParameterDefinition, QgsProviderRegistry)

from .. import messages, program
from ..bridge import Bridge, Json, Refusal
from ..frame import Frame
from ..layers import Layer
from ..progress import Progress


class Request:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: Json, context: QgsProcessingContext,
                 feedback: QgsProcessingFeedback) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context
        self._feedback = feedback
        definitions = algorithm.parameterDefinitions()
        self._labels = {d.name(): re.split("[:,]", d.description())[0] for d in definitions}
        sources = {d.name().lower(): self._source(d.name()) for d in definitions if d.type() == "source"}
        self.frame = Frame(sources["input"], algorithm.parameterAsBoolean(parameters, "PLANAR", context),
                           context, feedback)
        self.layers = {option: Layer(option, source, self.frame)
                       for option, source in sources.items() if source is not None}
        self.options: Json = {}
        for definition in definitions:
            if definition.type() in ("number", "enum", "boolean"):
                self._set_option(definition)
        if self.frame.planar:
            self.options["planar"] = True
            if self.options.pop("unit", None):
                feedback.pushWarning("UNIT is ignored: planar distances are in the layer's own units.")
        self._set_fields()

    def input_files(self) -> list[str]:
        files = []
        for option in self.layers:
            value = self._parameters[option.upper()]
            if isinstance(value, QgsProcessingFeatureSourceDefinition):
                value = value.source
            layer = self._algorithm.parameterAsVectorLayer({option.upper(): value}, option.upper(), self._context)
            if layer is not None:
                parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
                files.append(parts.get("path") or "")
        return files

    def send(self, method: str, decode: Callable[[Json], object] | None = None) -> Json:
        """Reads the layers and returns geokm's result. It takes the progress bar to 80%."""
        reading = Progress(self._feedback, 0, 15)
        path = program.find(self._feedback)
        with Bridge(path) as bridge:
            self._feedback.pushInfo(f"geokm {bridge.hello(reading)} at {path}")
            self._feedback.setProgressText("Reading the layers")
            encoded = {}
            for i, (option, layer) in enumerate(self.layers.items()):
                is_selection = getattr(self._parameters[option.upper()], "selectedFeaturesOnly", False)
                encoded[option] = layer.read(is_selection, reading.part(i, len(self.layers)))
            try:
                return bridge.call(method, self.options, encoded, Progress(self._feedback, 15, 80), decode)
            except Refusal as refusal:
                raise QgsProcessingException(self.translate(str(refusal))) from None

    def translate(self, message: str) -> str:
        return messages.translate(message, self.layers, self._labels)

    def _source(self, name: str) -> QgsProcessingFeatureSource | None:
        source = self._algorithm.parameterAsSource(self._parameters, name, self._context)
        # An optional layer that fails to load must not pass for one that was left out.
        if source is None and (self._parameters.get(name) or name == "INPUT"):
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._parameters, name))
        return source

    def _text(self, name: str) -> str:
        return self._algorithm.parameterAsString(self._parameters, name, self._context) if name in self._labels else ""

    def _set_option(self, definition: QgsProcessingParameterDefinition) -> None:
        # Numbers go as text: QGIS would read a wrong one as the default, where geokm refuses it.
        name = definition.name()
        option = name.lower().replace("_", "-")
        if definition.type() == "boolean":
            if self._algorithm.parameterAsBoolean(self._parameters, name, self._context):
                self.options[option] = True
        elif text := self._text(name):
            if text != str(definition.defaultValue()) or name in ("FROM", "TO"):
                self.options[option] = text

    def _set_fields(self) -> None:
        if demand := self._text("DEMAND"):
            self.options["demand"] = self.layers["input"].send(demand)
        candidates = self.layers.get("candidates") or self.layers.get("sites") or self.layers["input"]
        for option in ("weights", "fixed"):
            field, picked = self._text(option.upper()), self._text(f"CANDIDATE_{option.upper()}")
            if picked and "candidates" not in self.layers:
                raise QgsProcessingException(self.translate(f"--candidate-{option} needs --candidates."))
            if field and picked and field != picked:
                raise QgsProcessingException(self.translate(
                    f"--{option} and --candidate-{option} differ, but only the candidates can open. Clear the first."))
            if field or picked:
                self.options[option] = candidates.send(field or picked)
        # By these two geokm knows a whole earlier plan in one layer, and takes only its sites or its points.
        for layer in self.layers.values():
            if {"role", "site_id"} <= set(layer.fields.names()):
                layer.send("role")
                layer.send("site_id")
