"""Styles a plan's layers: one colour for each site in all of them, and sites sized by the demand they serve."""

from __future__ import annotations

import math

from qgis.core import (QgsCategorizedSymbolRenderer, QgsExpression, QgsFillSymbol, QgsLineSymbol, QgsMarkerSymbol,
                       QgsPointXY, QgsProcessingContext, QgsProcessingFeedback,
                       QgsProcessingLayerPostProcessorInterface, QgsProperty, QgsRectangle, QgsRendererCategory,
                       QgsSpatialIndex, QgsSymbol, QgsSymbolLayer, QgsVectorLayer)
from qgis.PyQt.QtGui import QColor

from .progress import Progress

# Six of Okabe and Ito's colours for colour-blind readers, and a wine red and an olive of Paul Tol's.
_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#882255", "#999933")
_LONGEST_LEGEND = 100  # past this many sites the legend has a line for each colour
_BOTTOM_TO_TOP = ("areas", "links", "assignments", "sites")


def choose_colours(places: list[QgsPointXY], progress: Progress) -> list[str]:
    """Gives each site in turn the colour whose nearest other use is farthest away."""
    uses = {colour: QgsSpatialIndex() for colour in _PALETTE}

    def clearance(colour: str, place: QgsPointXY) -> float:
        return min((place.sqrDist(places[i]) for i in uses[colour].nearestNeighbor(place, 1)), default=math.inf)

    colours = []
    for i, place in enumerate(places):
        progress.check()
        colours.append(max(_PALETTE, key=lambda colour: clearance(colour, place)))
        uses[colours[-1]].addFeature(i, QgsRectangle(place, place))
    return colours


class Style:
    def __init__(self, colours: list[str], largest_demand: float, points: int, unserved: int) -> None:
        self._colours = colours
        self._largest_demand = largest_demand
        self._point_size = 1.6 if points <= 5000 else 0.8  # in millimetres
        self._unserved = unserved

    def attach(self, role: str, destination: str, context: QgsProcessingContext) -> None:
        """Styles a temporary layer now, and any layer when QGIS loads it."""
        layer = context.getMapLayer(destination)
        if layer is not None:
            self.apply(role, layer)
        if context.willLoadLayerOnCompletion(destination):
            details = context.layerToLoadOnCompletionDetails(destination)
            details.setPostProcessor(_OnLoad(self, role))
            if hasattr(details, "layerSortKey"):  # from QGIS 3.32
                details.layerSortKey = _BOTTOM_TO_TOP.index(role)

    def apply(self, role: str, layer: QgsVectorLayer) -> None:
        ids = range(1, len(self._colours) + 1)
        if len(ids) <= _LONGEST_LEGEND:
            categories = [QgsRendererCategory(i, self._symbol(role, self._colours[i - 1], layer), f"Site {i}")
                          for i in ids]
        else:
            groups = {colour: [i for i in ids if self._colours[i - 1] == colour] for colour in _PALETTE}
            categories = [QgsRendererCategory(group, self._symbol(role, colour, layer), f"{len(group)} sites")
                          for colour, group in groups.items()]
        if role == "assignments" and self._unserved:
            cross = QgsMarkerSymbol.createSimple({"name": "cross2", "size": "1.8", "outline_color": "#222222"})
            categories.append(QgsRendererCategory("", cross, "Out of reach"))
        layer.setRenderer(QgsCategorizedSymbolRenderer("site_id", categories))
        layer.triggerRepaint()

    def _symbol(self, role: str, colour: str, layer: QgsVectorLayer) -> QgsSymbol:
        if role == "areas":
            symbol = QgsFillSymbol.createSimple({"outline_color": "#777777", "outline_width": "0.2"})
            fill = QColor(colour)
            fill.setAlphaF(0.22)
            symbol.setColor(fill)
            return symbol
        if role == "links":
            symbol = QgsLineSymbol.createSimple({"color": colour, "width": "0.15"})
            symbol.setOpacity(0.5)
            return symbol
        if role == "assignments":
            return QgsMarkerSymbol.createSimple({"color": colour, "size": str(self._point_size), "outline_style": "no"})
        symbol = QgsMarkerSymbol.createSimple(
            {"color": colour, "size": "4", "outline_color": "#111111", "outline_width": "0.5"})
        demand = QgsExpression.quotedColumnRef(_column(layer, "demand_served"))
        smallest, largest = (2.4, 7.0) if len(self._colours) <= _LONGEST_LEGEND else (1.4, 3.5)
        for key, expression in (
                (QgsSymbolLayer.Property.PropertySize,
                 f"max({smallest}, {largest} * sqrt({demand} / {self._largest_demand or 1!r}))"),
                (QgsSymbolLayer.Property.PropertyName, "if(fixed, 'square', 'circle')")):
            symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
        return symbol


def _column(layer: QgsVectorLayer, name: str) -> str:
    """Returns the name under which one of our fields was written. A shapefile cuts names, but ours come last."""
    names: list[str] = layer.fields().names()
    return name if name in names else next((cut for cut in reversed(names) if cut.startswith(name[:8])), name)


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    # QGIS owns the C++ half only: without a reference the Python half is collected before it is called.
    _waiting: set[_OnLoad] = set()

    def __init__(self, style: Style, role: str) -> None:
        super().__init__()
        self._style = style
        self._role = role
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> None:
        if layer.isSpatial():
            self._style.apply(self._role, layer)
        self._waiting.discard(self)
