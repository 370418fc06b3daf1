"""Writes a run's outputs, and takes back the files it made if the run does not finish."""

from __future__ import annotations

import contextlib
import os

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeatureSink, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeedback, QgsProcessingOutputLayerDefinition,
                       QgsProperty)

from .bridge import Json
from .features import Table
from .progress import Progress

_COMPANIONS = {".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj"), ".tab": (".dat", ".id", ".map"), ".gml": (".xsd",)}


class Outputs:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: Json, context: QgsProcessingContext,
                 feedback: QgsProcessingFeedback) -> None:
        self.results: Json = {}
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context
        self._feedback = feedback
        self._created: list[str] = []
        self._changed: list[str] = []

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        if failure is None:
            return
        queued = self._context.layersToLoadOnCompletion()
        if any(destination in queued for destination in self.results.values()):
            self._context.setLayersToLoadOnCompletion(
                {layer: details for layer, details in queued.items() if layer not in self.results.values()})
        for path in self._created:
            with contextlib.suppress(OSError):
                os.remove(path)
        if self._changed:
            self._feedback.pushWarning("The run ended while writing. These are changed and may be incomplete: "
                                       + ", ".join(self._changed))

    def wanted(self, name: str) -> bool:
        return bool(self._destination(name))

    def refuse_overwriting(self, inputs: list[str]) -> None:
        """A file destination replaces the whole file, be it an input or another output."""
        taken = {_identity(path): "an input" for path in inputs if os.path.isfile(path)}
        for definition in self._algorithm.destinationParameterDefinitions():
            path = self._destination(definition.name())
            appends = getattr(self._parameters.get(definition.name()), "useRemapping", bool)()
            if _is_file(path) and not appends:
                if _identity(path) in taken:
                    raise QgsProcessingException(f"{definition.name()} would replace {path}, which is "
                                                 f"{taken[_identity(path)]}. Choose another file.")
                taken[_identity(path)] = f"the destination of {definition.name()}"

    def write_table(self, name: str, table: Table, crs: QgsCoordinateReferenceSystem, progress: Progress) -> None:
        progress.check()
        self._note(self._destination(name))
        sink, self.results[name] = self._algorithm.parameterAsSink(
            self._parameters, name, self._context, table.fields, table.geometry_type, crs)
        if sink is None:
            raise QgsProcessingException(self._algorithm.invalidSinkError(self._parameters, name))
        if not crs.isValid() and (layer := self._context.getMapLayer(self.results[name])) is not None:
            layer.setCrs(crs)  # a new memory layer with no CRS claims to be in WGS 84
        try:
            for feature in progress.over(table.features, table.size):
                if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                    raise QgsProcessingException(f"{name} could not be written: {sink.lastError()}")
        finally:
            del sink  # closes the file, so that the next layer can go into the same GeoPackage

    def write_text(self, name: str, text: str) -> None:
        path = self._algorithm.parameterAsFileOutput(self._parameters, name, self._context)
        self._note(path)
        try:
            with open(path, "w", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise QgsProcessingException(f"{name} could not be written to {path}: {error.strerror}") from None
        self.results[name] = path

    def _destination(self, name: str) -> str:
        # QGIS's own accessors would also queue the layer for loading.
        value = self._parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        return str(value) if value else ""

    def _note(self, destination: str) -> None:
        if destination.startswith("ogr:dbname='"):
            destination = destination.split("'")[1]
        if not _is_file(destination) or destination in self._created:
            return
        if os.path.exists(destination):
            self._changed.append(destination)
            return
        stem, suffix = os.path.splitext(destination)
        paths = [destination] + [stem + other for other in _COMPANIONS.get(suffix.lower(), ())]
        self._created += [path for path in paths if not os.path.exists(path)]


def _is_file(destination: str) -> bool:
    """Tells a path from TEMPORARY_OUTPUT and from a provider's address, such as memory: or postgres:."""
    return "." in os.path.basename(destination) and ":" not in os.path.splitdrive(destination)[1].split("/")[0]


def _identity(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))
