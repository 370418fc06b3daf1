"""Puts geokm's errors and warnings, which come in parts, in the terms of QGIS."""

from __future__ import annotations

import re
from typing import Protocol

from qgis.core import QgsProcessingAlgorithm

from .bridge import Json

# What QGIS has for the options that the plugin has no parameter for.
_INSTEAD = {"crs": '"Set Layer CRS"', "decimal": 'making it a number with "Refactor fields"'}


class Rows(Protocol):
    """What geokm knows as a layer."""

    name: str

    def feature_id(self, row: int) -> int | None:
        """Returns the id of geokm's row, which counts from 1."""


class Wording:
    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        self.layers: dict[str, Rows] = {}  # by the names that geokm has for them
        self._labels = {d.name(): re.split("[:,]", d.description())[0] for d in algorithm.parameterDefinitions()}

    def message(self, parts: list[Json]) -> str:
        return "".join(self._part(part) for part in parts if not part.get("command_line"))

    def option(self, option: str) -> str:
        parameter = option.upper().replace("-", "_")
        if parameter in self._labels:
            return f'"{self._labels[parameter]}" ({parameter})'
        return _INSTEAD.get(option, parameter)

    def _part(self, part: Json) -> str:
        if "option" in part:
            return self.option(part["option"])
        layer = self.layers.get(part.get("layer", ""))
        if layer is None:
            return part["text"]
        if "row" not in part:
            return f'"{layer.name}"'
        feature_id = layer.feature_id(part["row"])
        return part["text"] if feature_id is None else f"feature id {feature_id}"
