"""Refuses, before any work, a destination that would lose the user's data."""

from __future__ import annotations

import os

from qgis.core import QgsProcessing, QgsProcessingException, QgsProject, QgsVectorLayer

from . import storage
from .storage import Storage
from .values import Values


def being_edited(project: QgsProject | None) -> list[tuple[Storage, str]]:
    """Lists the layers in edit mode. The project belongs to the main thread, so call it there."""
    layers = project.mapLayers().values() if project else []
    edited = [layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.isEditable()]
    return [(where, f'being edited as "{layer.name()}"') for layer in edited if (where := storage.of_layer(layer))]


def destination_of(values: Values, name: str) -> Storage | None:
    destination = values.destination(name)
    if values.algorithm.parameterDefinition(name).type() == "sink":
        return storage.of_sink(destination)
    return None if destination in ("", QgsProcessing.TEMPORARY_OUTPUT) else Storage((destination,))


def refuse_overwriting(values: Values, edited: list[tuple[Storage, str]]) -> None:
    taken = [(where, "an input") for where in _inputs(values)] + edited
    names = [definition.name() for definition in values.algorithm.destinationParameterDefinitions()]
    for name in sorted(names, key=values.appends, reverse=True):
        where = destination_of(values, name)
        if where is None:
            continue
        if not values.appends(name):
            for other, use in taken:
                if where.overlaps(other):
                    raise QgsProcessingException(
                        f"{name} would replace {where}, which is {use}. Choose another file or table.")
            _refuse_dropping_layers(name, where)
        taken.append((where, f"the destination of {name}"))


def _inputs(values: Values) -> list[Storage]:
    layers = [layer for source in values.of_type("source") if (layer := values.layer(source.name())) is not None]
    layers += [join.joinLayer() for layer in layers for join in layer.vectorJoins() if join.joinLayer() is not None]
    files = [storage.of_file(path) for file in values.of_type("file") if (path := values.text(file.name()))]
    return files + [where for layer in layers if (where := storage.of_layer(layer))]


def is_whole_geopackage(where: Storage) -> bool:
    """Reports whether a destination is a GeoPackage that exists, with no table named."""
    return not where.table and where.files[0].lower().endswith(".gpkg") and os.path.isfile(where.files[0])


def _refuse_dropping_layers(name: str, where: Storage) -> None:
    """A GeoPackage that QGIS writes whole holds one table, which is called as the file is. Any other is the user's."""
    if not is_whole_geopackage(where):
        return
    layers, file_name = storage.layers_in(where.files[0]), os.path.basename(where.files[0])
    if len(layers) > 1 or any(layer.providerKey() != "ogr" or not file_name.startswith(layer.name() + ".")
                              for layer in layers):
        raise QgsProcessingException(
            f"{name} would replace {where} with all its layers ({', '.join(layer.name() for layer in layers)}). "
            'Choose another file, or name a table in this one with "Save to GeoPackage".')
