"""Writes a run's outputs, and takes back the files it made if the run does not finish."""

from __future__ import annotations

import contextlib
import os

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeatureSink, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeedback, QgsVectorFileWriter)

from . import guard, storage
from .bridge import Json
from .features import Table
from .progress import Progress
from .values import Values


class Outputs:
    def __init__(self, values: Values, feedback: QgsProcessingFeedback) -> None:
        self.results: Json = {}
        self._values = values
        self._algorithm = values.algorithm
        self._context = values.context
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
        return bool(self._values.destination(name))

    def write_table(self, name: str, table: Table, crs: QgsCoordinateReferenceSystem, progress: Progress) -> None:
        progress.check()
        sink = self._open(name, table, crs)
        try:
            for feature in progress.over(table.features, table.size):
                if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                    raise QgsProcessingException(f"{name} could not be written: {sink.lastError()}")
        finally:
            del sink  # closes the file, so that the next layer can go into the same GeoPackage

    def write_text(self, name: str, text: str) -> None:
        path = self._algorithm.parameterAsFileOutput(self._values.parameters, name, self._context)
        self._note((path,))
        try:
            with open(path, "w", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise QgsProcessingException(f"{name} could not be written to {path}: {error.strerror}") from None
        self.results[name] = path

    def _open(self, name: str, table: Table, crs: QgsCoordinateReferenceSystem) -> QgsFeatureSink:
        where = guard.destination_of(self._values, name)
        if where and where.files:
            replaces = guard.is_whole_geopackage(where) and not self._values.appends(name)
            self._note(where.files)
            if replaces and (layers := storage.layers_in(where.files[0])):
                return self._replace_in_place(name, where.files[0], layers[0].name(), table, crs)
        sink, self.results[name] = self._algorithm.parameterAsSink(
            self._values.parameters, name, self._context, table.fields, table.geometry_type, crs)
        if sink is None:
            raise QgsProcessingException(self._algorithm.invalidSinkError(self._values.parameters, name))
        if not crs.isValid() and (layer := self._context.getMapLayer(self.results[name])) is not None:
            layer.setCrs(crs)  # a new memory layer with no CRS claims to be in WGS 84
        return sink

    def _replace_in_place(self, name: str, path: str, only_table: str, table: Table,
                          crs: QgsCoordinateReferenceSystem) -> QgsFeatureSink:
        """QGIS would delete the file, which corrupts a GeoPackage that some program has open."""
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = "GPKG"
        options.layerName = only_table
        options.fileEncoding = "UTF-8"
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        writer = QgsVectorFileWriter.create(
            path, table.fields, table.geometry_type, crs, self._context.transformContext(), options)
        if writer.hasError():
            raise QgsProcessingException(f"{name} could not be written to {path}: {writer.errorMessage()}")
        self.results[name] = path
        value = self._values.parameters[name]
        if project := getattr(value, "destinationProject", None):
            title = value.destinationName or self._algorithm.parameterDefinition(name).description()
            self._context.addLayerToLoadOnCompletion(path, QgsProcessingContext.LayerDetails(title, project, name))
        return writer

    def _note(self, files: tuple[str, ...]) -> None:
        if files[0] in self._created:
            return
        if os.path.exists(files[0]):
            self._changed.append(files[0])
        else:
            self._created += [path for path in files if not os.path.exists(path)]
