"""The values that a run was given for its parameters."""

from __future__ import annotations

import os

from qgis.core import (NULL, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeatureSource, QgsProcessingFeatureSourceDefinition,
                       QgsProcessingOutputLayerDefinition, QgsProcessingParameterDefinition, QgsProperty,
                       QgsProviderRegistry, QgsVectorLayer)

from .bridge import Json


class Values:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: Json, context: QgsProcessingContext) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context

    def of_type(self, *types: str) -> list[QgsProcessingParameterDefinition]:
        return [definition for definition in self.algorithm.parameterDefinitions() if definition.type() in types]

    def given(self, name: str) -> bool:
        """Tells a value that was set from a default."""
        value = self.parameters.get(name)
        return self._takes(name) and value is not None and value != NULL and value != ""

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context) if self._takes(name) else ""

    def is_on(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        optional = self.algorithm.parameterDefinition(name).flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
        # An optional layer that fails to load must not pass for one that was left out.
        if source is None and (self.given(name) or not optional):
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def layer(self, name: str) -> QgsVectorLayer | None:
        """Returns the layer behind a source."""
        if not self.given(name):
            return None
        value = self.parameters[name]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        return self.algorithm.parameterAsVectorLayer({name: value}, name, self.context)

    def is_selection(self, name: str) -> bool:
        return getattr(self.parameters.get(name), "selectedFeaturesOnly", False)

    def whole_file(self, name: str, suffixes: tuple[str, ...]) -> str:
        """Returns the path of a source that is all of such a file as it lies on disk, or else nothing."""
        value, layer = self.parameters.get(name), self.layer(name)
        if layer is None or layer.providerType() != "ogr" or layer.subsetString() or layer.isModified():
            return ""
        if self.is_selection(name) or getattr(value, "featureLimit", -1) >= 0 or getattr(value, "filterExpression", ""):
            return ""
        if len(layer.fields()) != len(layer.dataProvider().fields()):  # it has joined or virtual fields
            return ""
        path = QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).get("path") or ""
        return os.path.abspath(path) if path.lower().endswith(suffixes) and os.path.isfile(path) else ""

    def destination(self, name: str) -> str:
        # QGIS's own accessors would also queue the layer for loading.
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value) if value else ""

    def appends(self, name: str) -> bool:
        return getattr(self.parameters.get(name), "useRemapping", bool)()

    def _takes(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None
