"""Styles a plan's layers: one colour for each site in all of them, and sites sized by the demand they serve."""

from __future__ import annotations

import math

from qgis.core import (QgsCategorizedSymbolRenderer, QgsExpression, QgsFillSymbol, QgsLineSymbol, QgsMarkerSymbol,
                       QgsPalLayerSettings, QgsPointXY, QgsProperty, QgsRectangle, QgsRendererCategory,
                       QgsSingleSymbolRenderer, QgsSpatialIndex, QgsSymbol, QgsSymbolLayer, QgsTextBufferSettings,
                       QgsTextFormat, QgsVectorLayer, QgsVectorLayerSimpleLabeling)
from qgis.PyQt.QtGui import QColor

from . import fields
from .bridge import Json
from .plan import Plan
from .progress import Progress

# Six of Okabe and Ito's colours for colour-blind readers, and a wine red and an olive of Paul Tol's.
_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#882255", "#999933")
_LONGEST_LEGEND = 100  # past this many sites the legend has a line for each colour
_INK = "#111111"


def choose_colours(places: list[QgsPointXY | None], progress: Progress) -> list[str]:
    """Gives each site in turn the colour whose nearest other use is farthest away."""
    uses = {colour: QgsSpatialIndex() for colour in _PALETTE}

    def clearance(colour: str, place: QgsPointXY) -> float:
        return min((place.sqrDist(places[i]) for i in uses[colour].nearestNeighbor(place, 1)), default=math.inf)

    colours = []
    for i, place in enumerate(places):
        progress.check()
        if place is None:
            colours.append(_PALETTE[i % len(_PALETTE)])
        else:
            colours.append(max(_PALETTE, key=lambda colour: clearance(colour, place)))
            uses[colours[-1]].addFeature(i, QgsRectangle(place, place))
    return colours


class PlanStyle:
    def __init__(self, plan: Plan, summary: Json, colours: list[str]) -> None:
        self._colours = colours
        self._sites = [site["properties"] for site in plan.sites]
        self._name_field = plan.name("site_name")
        self._utilisation_field = plan.name("utilisation")
        self._largest_demand = max(site["demand_served"] for site in self._sites)
        self._point_size = 1.6 if summary["points"] <= 5000 else 0.8  # in millimetres
        self._unserved = summary["unserved"]
        self._few = len(colours) <= _LONGEST_LEGEND
        self._mixed = 0 < summary["new_sites"] < summary["sites"]

    def apply(self, role: str, layer: QgsVectorLayer) -> None:
        if role == "candidates":
            ring = {"color": "#ffffff", "size": "1.8", "outline_color": "#555555", "outline_width": "0.3"}
            layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(ring)))
            return
        if self._few:
            categories = [QgsRendererCategory(i, self._symbol(role, colour, layer, site["fixed"]), self._legend(site))
                          for i, (site, colour) in enumerate(zip(self._sites, self._colours), 1)]
        else:
            groups = {colour: [i for i, own in enumerate(self._colours, 1) if own == colour] for colour in _PALETTE}
            categories = [QgsRendererCategory(group, self._symbol(role, colour, layer, False), f"{len(group)} sites")
                          for colour, group in groups.items()]
        if role == "assignments" and self._unserved:
            cross = QgsMarkerSymbol.createSimple({"name": "cross2", "size": "1.8", "outline_color": "#222222"})
            categories.append(QgsRendererCategory("", cross, "Unserved"))
        layer.setRenderer(QgsCategorizedSymbolRenderer("site_id", categories))
        if role == "sites":
            named = self._name_field in self._sites[0]
            name = _column(layer, self._name_field) if named else "NULL"
            _label(layer, name, bold="NOT fixed" if self._mixed else "false", shown=self._few or self._mixed)

    def _legend(self, site: Json) -> str:
        notes = []
        if self._mixed:
            notes.append("existing" if site.get("existing") else "fixed" if site["fixed"] else "new")
        if site.get(self._utilisation_field) is not None:
            notes.append(f"{site[self._utilisation_field]:.0%} full")
        name = site.get(self._name_field) or f"Site {site['site_id']}"
        return f"{name} ({', '.join(notes)})" if notes else name

    def _symbol(self, role: str, colour: str, layer: QgsVectorLayer, fixed: bool) -> QgsSymbol:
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
        symbol = QgsMarkerSymbol.createSimple({"name": "square" if fixed else "circle", "color": colour, "size": "4",
                                               "outline_color": _INK, "outline_width": "0.5"})
        smallest, largest = (2.4, 7.0) if self._few else (1.4, 3.5)
        share = f"{_column(layer, 'demand_served')} / {self._largest_demand or 1!r}"
        for key, expression in ((QgsSymbolLayer.Property.PropertySize, f"max({smallest}, {largest} * sqrt({share}))"),
                                (QgsSymbolLayer.Property.PropertyName, "if(fixed, 'square', 'circle')")):
            symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
        return symbol


def style_changes(role: str, layer: QgsVectorLayer) -> None:
    """Styles the sites of a comparison."""
    categories = []
    for change, shape, colour in (("opened", "circle", "#009e73"), ("closed", "triangle", "#d55e00"),
                                  ("kept", "square", "#bbbbbb")):
        symbol = QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "size": "4", "outline_color": _INK})
        categories.append(QgsRendererCategory(change, symbol, change.title()))
    layer.setRenderer(QgsCategorizedSymbolRenderer("change", categories))
    _label(layer, "site_name", bold="change <> 'kept'", shown=True)


def _label(layer: QgsVectorLayer, name: str, bold: str, shown: bool) -> None:
    """Labels sites. The name and when to be bold are expressions."""
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.8)
    text = QgsTextFormat()
    text.setSize(9)
    text.setColor(QColor(_INK))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName = f"coalesce({name}, 'Site ' || site_id)"
    settings.isExpression = True
    settings.dist = 3.5  # in millimetres, to clear the largest marker
    properties = settings.dataDefinedProperties()
    properties.setProperty(QgsPalLayerSettings.Property.Bold, QgsProperty.fromExpression(bold))
    properties.setProperty(QgsPalLayerSettings.Property.Priority, QgsProperty.fromExpression(f"if({bold}, 10, 5)"))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(shown)


def _column(layer: QgsVectorLayer, ours: str) -> str:
    return QgsExpression.quotedColumnRef(fields.written_as(layer.fields().names(), ours))
