"""Where a layer's data lies and where a destination would write, in terms that can be compared."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from osgeo import gdal
from qgis.core import (QgsDataSourceUri, QgsProcessing, QgsProviderRegistry, QgsProviderSublayerDetails,
                       QgsVectorFileWriter, QgsVectorLayer)

# The files that make one dataset.
_FAMILIES = ((".shp", ".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix"), (".tab", ".dat", ".id", ".map", ".ind"),
             (".mif", ".mid"), (".gml", ".xsd", ".gfs"), (".csv", ".csvt"))
# In these formats a table can be written without touching the others.
_DATABASES = (".gpkg", ".sqlite", ".db", ".gdb")


class Storage(NamedTuple):
    """Some files, or a database on a server, or one table in either."""

    files: tuple[str, ...]  # the main one first
    table: str = ""  # none stands for all
    server: str = ""

    def overlaps(self, other: Storage) -> bool:
        if self.table and other.table and _laundered(self.table) != _laundered(other.table):
            return False
        if self.server:
            return self.server == other.server
        return any(_same_file(mine, theirs) for mine in self.files for theirs in other.files)

    def __str__(self) -> str:
        if not self.files:
            return f'the table "{self.table}"'
        return f'the table "{self.table}" of {self.files[0]}' if self.table else self.files[0]


def of_file(path: str, table: str = "") -> Storage:
    stem, suffix = os.path.splitext(path)
    family = next((family for family in _FAMILIES if suffix.lower() == family[0]), ())
    if suffix.lower() == ".dbf":  # an input may be a shapefile's table
        family = _FAMILIES[0]
    others = [stem + spelling for other in family for spelling in (other, other.upper())]
    return Storage((path, *others), table if suffix.lower() in _DATABASES else "")


def of_layer(layer: QgsVectorLayer) -> Storage | None:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path, table = parts.get("path") or "", parts.get("layerName") or ""
    if not path:
        return _of_address(layer.providerType(), layer.source())
    if path.lower().endswith(".vrt"):
        return Storage(tuple(file for source in gdal.OpenEx(path).GetFileList() for file in of_file(source).files))
    if layer.subsetString().lstrip().upper().startswith("SELECT"):  # it may read any table
        return of_file(path)
    if not table and (path.lower().endswith(_DATABASES) or os.path.isdir(path)):
        numbered = {found.layerNumber(): found.name() for found in layers_in(path) if found.providerKey() == "ogr"}
        table = numbered.get(parts.get("layerId") or 0, "")
    if os.path.isdir(path) and not path.lower().endswith(_DATABASES):
        return of_file(os.path.join(path, table + ".shp"))
    return of_file(path, table)


def of_sink(destination: str) -> Storage | None:
    """Resolves a destination as QGIS does when it creates a feature sink."""
    if destination in ("", QgsProcessing.TEMPORARY_OUTPUT) or destination.startswith("memory:"):
        return None
    address = re.fullmatch(r"(\w+?)://(.+)", destination) or re.fullmatch(r"(.{3,}?):(.*)", destination)
    if not address:
        return of_file(_with_extension(destination))
    provider, uri = address.groups()
    if provider not in ("ogr", "spatialite"):
        return _of_address(provider.replace("postgis", "postgres"), uri)
    parsed = QgsDataSourceUri(uri)
    return of_file(_with_extension(parsed.database() or uri), parsed.table())


def layers_in(path: str) -> list[QgsProviderSublayerDetails]:
    """Lists a file's tables and rasters."""
    return [layer for layer in QgsProviderRegistry.instance().querySublayers(path) if layer.name() != "layer_styles"]


def _with_extension(path: str) -> str:
    """QGIS takes an unknown extension for none, and adds a format's usual one to any other, as in a.json.geojson."""
    extension = path.rpartition(".")[2] if "." in path else ""
    driver = QgsVectorFileWriter.driverForExtension(extension)
    if not driver:
        return path + ".gpkg"
    metadata = QgsVectorFileWriter.MetaData()
    QgsVectorFileWriter.driverMetadata(driver, metadata)
    usual = metadata.ext.lower().split()
    return path if not usual or extension.lower() in usual else f"{path}.{usual[0]}"


def _of_address(provider: str, uri: str) -> Storage | None:
    parsed = QgsDataSourceUri(uri)
    if not parsed.table():
        return None
    # One server has many names, so it is left out: refusing too much loses nothing.
    return Storage((), f"{parsed.schema() or 'public'}.{parsed.table()}", f"{provider} {parsed.database()}")


def _laundered(table: str) -> str:
    """SQLite ignores case, and GDAL replaces some signs in the name of a new table."""
    return re.sub("[-#']", "_", table.casefold())


def _same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:  # one is yet to be made, perhaps on a disk that ignores case
        both_new = not os.path.exists(one) and not os.path.exists(other)
        return both_new and os.path.realpath(one).casefold() == os.path.realpath(other).casefold()
