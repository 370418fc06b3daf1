"""The fields of the outputs: the user's own, then ours."""

from __future__ import annotations

from typing import Iterable

from qgis.core import Qgis, QgsField, QgsFields
from qgis.PyQt.QtCore import QMetaType, QVariant

# QgsField takes a QMetaType from QGIS 3.38 on, and Qt 6 has no QVariant.Type.
_TYPES = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant.Type
_TEXT = _TYPES.QString if hasattr(_TYPES, "QString") else _TYPES.String
_WHOLE, _REAL = _TYPES.Int, _TYPES.Double

# Each list has every field that its layer may have, in order. New ones go last.
SITE = {"site_id": _WHOLE, "row": _WHOLE, "opening_cost": _REAL, "service_cost": _REAL, "points": _WHOLE,
        "demand_served": _REAL, "mean_distance": _REAL, "max_distance": _REAL, "fixed": _TYPES.Bool,
        "existing": _TYPES.Bool, "site_name": _TEXT, "closing_cost": _REAL, "load_served": _REAL, "utilisation": _REAL}
LINK = {"row": _WHOLE, "site_id": _WHOLE, "distance": _REAL, "site_name": _TEXT, "share": _REAL}
ASSIGNMENT = {**LINK, "second_site_id": _WHOLE, "second_distance": _REAL}
AREA = {"site_id": _WHOLE, "site_name": _TEXT}
CANDIDATE = {"row": _WHOLE, "opening_cost": _REAL, "site_name": _TEXT, "replaces": _WHOLE, "swap_cost": _REAL}
SWEEP = {"k": _WHOLE, "total": _REAL, "opening": _REAL, "service": _REAL, "lower_bound": _REAL, "gap": _REAL,
         "unserved": _WHOLE, "mean_distance": _REAL, "max_distance": _REAL, "served_share": _REAL,
         "unserved_demand": _REAL, "objective_bound": _REAL}
CHANGE = {"change": _TEXT, "site_id": _WHOLE, "site_name": _TEXT}

# These give way to an input's field of the same name, as geokm_<name>. To the others, the input's gives way.
YIELDING = ("site_name", "closing_cost", "load_served", "utilisation", "share", "second_site_id", "second_distance",
            "replaces", "swap_cost")

# A GeoPackage's own columns. It refuses an `fid` that is text, or that repeats when sites come from two layers.
_RESERVED = {"fid", "geom"}
_SHAPEFILE_LETTERS = 10


def combine(own: list[QgsField], ours: dict[str, object]) -> QgsFields:
    """Returns all the fields in order. One whose name is taken, in any case, becomes input_<name>."""
    taken = _RESERVED | set(ours)
    innocent = {field.name().lower() for field in own}
    combined = QgsFields()
    for field in own:
        name = field.name()
        while name.lower() in taken or name != field.name() and name.lower() in innocent:
            name = "input_" + name
        taken.add(name.lower())
        renamed = QgsField(field)
        renamed.setName(name)
        combined.append(renamed)
    for name, kind in ours.items():
        combined.append(QgsField(name, kind))
    return combined


def merge(layers: list[QgsFields]) -> tuple[list[QgsField], list[list[int]]]:
    """Returns the fields of several layers as one list, and where each layer's fields are in it.

    Layers share a field that has the same name and type.
    """
    merged: list[QgsField] = []
    positions: list[list[int]] = []
    for fields in layers:
        earlier = {(field.name(), field.type()): i for i, field in enumerate(merged)}
        positions.append([])
        for field in fields:
            position = earlier.get((field.name(), field.type()), len(merged))
            if position == len(merged):
                merged.append(QgsField(field))
            elif (field.length(), field.precision()) != (merged[position].length(), merged[position].precision()):
                merged[position].setLength(0)  # no limit, so that neither layer's values are cut
                merged[position].setPrecision(0)
            positions[-1].append(position)
    return merged, positions


def written_as(names: Iterable[str], ours: str) -> str:
    """Returns the name that one of our fields has in a layer. A shapefile cuts names, but ours come last."""
    names = list(names)
    if ours in names or len(ours) <= _SHAPEFILE_LETTERS:
        return ours
    # Names that are alike when cut end in a number.
    return next((cut for cut in reversed(names) if len(cut) == _SHAPEFILE_LETTERS and cut[:8] == ours[:8]), ours)
