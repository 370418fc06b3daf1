"""The kinds of parameter. Each is a function of a name and a label."""

from __future__ import annotations

from typing import Callable

from qgis.core import (QgsProcessing, QgsProcessingParameterBoolean, QgsProcessingParameterDefinition,
                       QgsProcessingParameterEnum, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField, QgsProcessingParameterFile,
                       QgsProcessingParameterFileDestination, QgsProcessingParameterNumber,
                       QgsProcessingParameterString)

Kind = Callable[[str, str], QgsProcessingParameterDefinition]

_PICKER = __name__.split(".")[0] + ".picker.Picker"  # by name, so that it is loaded only for a dialog
TABLE = QgsProcessing.SourceType.TypeVector  # with or without geometry
SHAPES = QgsProcessing.SourceType.TypeVectorAnyGeometry
POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon


def layer(kind: int = TABLE, optional: bool = True) -> Kind:
    return lambda name, label: QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)


def file(formats: str) -> Kind:
    return lambda name, label: QgsProcessingParameterFile(name, label, optional=True, fileFilter=formats)


def field(of: str) -> Kind:
    # Of any type, since numbers are often kept as text.
    return lambda name, label: QgsProcessingParameterField(name, label, parentLayerParameterName=of, optional=True)


def text(name: str, label: str) -> QgsProcessingParameterDefinition:
    return QgsProcessingParameterString(name, label, optional=True)


def picked(kind: Kind, layers: tuple[str, ...], hint: str = "", only_if_set: bool = False) -> Kind:
    """Offers the fields of the first of the layers that is set. `only_if_set` hides it while it is empty."""
    def define(name: str, label: str) -> QgsProcessingParameterDefinition:
        parameter = kind(name, label)
        parameter.setMetadata({"widget_wrapper": {
            "class": _PICKER, "layers": list(layers), "hint": hint, "only_if_set": only_if_set}})
        return parameter
    return define


def whole(least: int = 1, default: int | None = None) -> Kind:
    return lambda name, label: QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Integer, default, default is None, least)


def real(least: float = 0, most: float | None = None, default: float | None = None, decimals: int = 6) -> Kind:
    def define(name: str, label: str) -> QgsProcessingParameterDefinition:
        parameter = QgsProcessingParameterNumber(
            name, label, QgsProcessingParameterNumber.Type.Double, default, default is None, least)
        if most is not None:
            parameter.setMaximum(most)
        parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
        return parameter
    return define


def unset_in_dialogs(number: Kind) -> Kind:
    """Keeps a number's declared default, but starts it as "Not set", which a spin box shows below its minimum."""
    def define(name: str, label: str) -> QgsProcessingParameterDefinition:
        parameter = number(name, label)
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagOptional)
        parameter.setGuiDefaultValueOverride(parameter.minimum() - 1)
        return parameter
    return define


def choice(*options: str) -> Kind:
    return lambda name, label: QgsProcessingParameterEnum(
        name, label, list(options), defaultValue=options[0], usesStaticStrings=True)


def switch(name: str, label: str) -> QgsProcessingParameterDefinition:
    return QgsProcessingParameterBoolean(name, label, False)


def sink(kind: int, by_default: bool = True) -> Kind:
    return lambda name, label: QgsProcessingParameterFeatureSink(
        name, label, kind, optional=True, createByDefault=by_default)


def file_destination(formats: str, by_default: bool) -> Kind:
    return lambda name, label: QgsProcessingParameterFileDestination(
        name, label, formats, optional=True, createByDefault=by_default)
