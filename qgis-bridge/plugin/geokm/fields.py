"""The fields of the outputs: the user's own, then ours."""

from __future__ import annotations

from qgis.core import Qgis, QgsField, QgsFields
from qgis.PyQt.QtCore import QMetaType, QVariant

# QgsField takes a QMetaType from QGIS 3.38 on, and Qt 6 has no QVariant.Type.
_TYPES = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant.Type
_WHOLE, _REAL = _TYPES.Int, _TYPES.Double

SITE = {"site_id": _WHOLE, "row": _WHOLE, "opening_cost": _REAL, "service_cost": _REAL, "points": _WHOLE,
        "demand_served": _REAL, "mean_distance": _REAL, "max_distance": _REAL, "fixed": _TYPES.Bool}
SITE_BESIDE_EXISTING = {**SITE, "existing": _TYPES.Bool}
ASSIGNMENT = {"row": _WHOLE, "site_id": _WHOLE, "distance": _REAL}
AREA = {"site_id": _WHOLE}
SWEEP = {"k": _WHOLE, "total": _REAL, "opening": _REAL, "service": _REAL, "lower_bound": _REAL, "gap": _REAL,
         "unserved": _WHOLE}

# A GeoPackage's own columns. It refuses an `fid` that is text, or that repeats when sites come from two layers.
_RESERVED = {"fid", "geom"}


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
