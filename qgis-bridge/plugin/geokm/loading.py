"""Gives a run's layers their names, styles and credit as they arrive in a project."""

from __future__ import annotations

import itertools
import json
import os
from typing import Callable

from qgis.core import (QgsProcessingContext, QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface,
                       QgsProject, QgsVectorLayer)

from . import storage
from .bridge import Json

MODEL_PROPERTY = "geokm/model"  # what a plan's figures mean, kept with its layers for a later comparison
_BOTTOM_TO_TOP = ("areas", "links", "assignments", "candidates", "sites", "changes", "table")


class Arrival:
    def __init__(self, title: str, summary: Json, style: Callable[[str, QgsVectorLayer], None]) -> None:
        self._title = title
        self._summary = summary
        self._style = style
        self._layers: list[tuple[str, str, str]] = []

    def expect(self, role: str, destination: str, usual_name: str) -> None:
        self._layers.append((role, destination, usual_name))

    def attach(self, context: QgsProcessingContext) -> None:
        """Dresses a temporary layer now, and any layer when QGIS loads it."""
        title = _unused(self._title, context.project())
        for role, destination, usual_name in self._layers:
            layer = context.getMapLayer(destination)
            if layer is not None:
                self.dress(role, layer)
            elif "credit" in self._summary and os.path.exists(destination.partition("|")[0]):
                self._save_credit(destination)
            if context.willLoadLayerOnCompletion(destination):
                details = context.layerToLoadOnCompletionDetails(destination)
                details.setPostProcessor(_OnLoad(self, role))
                if details.name == usual_name:
                    details.name = f"{usual_name} ({title})"
                if hasattr(details, "layerSortKey"):  # from QGIS 3.32
                    details.layerSortKey = _BOTTOM_TO_TOP.index(role)

    def dress(self, role: str, layer: QgsVectorLayer) -> None:
        self._describe(layer)
        if "model" in self._summary:
            model = {member: self._summary[member] for member in ("unit", "power", "rate", "model")}
            layer.setCustomProperty(MODEL_PROPERTY, json.dumps({**model, "credit": self._summary.get("credit", "")}))
        if layer.isSpatial():
            self._style(role, layer)
            layer.triggerRepaint()

    def _save_credit(self, source: str) -> None:
        """Stores the metadata in a GeoPackage, which needs its table named, or else in a .qmd file."""
        if source.lower().endswith(".gpkg"):
            source += f"|layername={storage.layers_in(source)[0].name()}"
        layer = QgsVectorLayer(source)
        self._describe(layer)
        layer.saveDefaultMetadata()

    def _describe(self, layer: QgsVectorLayer) -> None:
        metadata = layer.metadata()
        metadata.setAbstract(self._summary["headline"])
        if "credit" in self._summary:
            metadata.setRights([self._summary["credit"]])  # a layout shows these with map_credits()
        layer.setMetadata(metadata)


def _unused(title: str, project: QgsProject | None) -> str:
    """Numbers a title that an earlier run's layers have, as when the rows of a batch give as many sites."""
    names = [layer.name() for layer in project.mapLayers().values()] if project else []
    titles = itertools.chain([title], (f"{title}, run {n}" for n in itertools.count(2)))
    return next(title for title in titles if not any(name.endswith(f"({title})") for name in names))


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    # QGIS owns the C++ half only: without a reference the Python half is collected before it is called.
    _waiting: set[_OnLoad] = set()

    def __init__(self, arrival: Arrival, role: str) -> None:
        super().__init__()
        self._arrival = arrival
        self._role = role
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> None:
        self._arrival.dress(self._role, layer)
        self._waiting.discard(self)
