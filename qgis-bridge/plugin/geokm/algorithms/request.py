"""A request to geokm: its layers and options, and the sending of it."""

from __future__ import annotations

import os
from typing import Callable

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .. import program
from ..bridge import Bridge, Collection, Json, Refusal
from ..frame import Frame, has_geometry
from ..layers import Boundary, Layer, Roads
from ..matrix import Matrix
from ..progress import Progress
from ..values import Values
from ..wording import Wording
from .options import field_options, option_of, plain_options


class Request:
    """`folder` is a temporary one, for what travels as files."""

    def __init__(self, values: Values, folder: str, feedback: QgsProcessingFeedback) -> None:
        self.values = values
        self.feedback = feedback
        self.options: Json = {}
        self.wording = Wording(values.algorithm)
        self._folder = folder

    def open_layers(self, names: list[str]) -> None:
        """Finds the layers that are set. The first that has geometry gives the CRS of the results."""
        values = self.values
        sources = {name: source for name in names if (source := values.source(name)) is not None}
        leading = min(sources.values(), key=lambda source: not has_geometry(source))
        self.frame = Frame(leading, values.is_on("PLANAR"), values.context, self.feedback)
        kinds = {"BOUNDARY": Boundary, "ROADS": Roads}
        self.layers = {option_of(name): kinds.get(name, Layer)(source, values.is_selection(name), self.frame)
                       for name, source in sources.items()}
        self.wording.layers.update(self.layers)
        self.options.update(plain_options(values, self.frame.planar))

    def output_folder(self) -> str:
        """Has geokm write its result as files, and returns their folder."""
        self.options["output"] = os.path.join(self._folder, "result", "")
        return self.options["output"]

    def send(self, method: str, read: Callable[[Progress], dict[str, Collection]],
             decode: Callable[[Json], object] | None = None) -> Json:
        """Reads the layers, and returns the summary of geokm's result. It takes the progress bar to 80%."""
        reading = Progress(self.feedback, 0, 15)
        path = program.find(self.feedback)
        with Bridge(path) as bridge:
            self.feedback.pushInfo(f"geokm {bridge.hello(reading)} at {path}")
            self.feedback.setProgressText("Reading the layers")
            layers = read(reading)
            try:
                answer = bridge.call(method, self.options, layers, Progress(self.feedback, 15, 80), decode)
            except Refusal as refusal:
                raise QgsProcessingException(self.wording.message(refusal.parts)) from None
            summary = answer["result"].get("summary") or answer["result"]["geokm"]
            if "headline" not in summary:
                raise bridge.unusable("is older than this plugin")
        if "warnings" in answer:
            summary["warnings"] = [self.wording.message(parts) for parts in answer["warnings"]]
        return summary


class SolveRequest(Request):
    """A request for a plan or a sweep."""

    def __init__(self, values: Values, folder: str, feedback: QgsProcessingFeedback, command: str) -> None:
        super().__init__(values, folder, feedback)
        self._command = command
        self._matrix: Matrix | None = None
        self._find_travel()
        names = ("INPUT", "SITES", "CANDIDATES", "EXISTING", "BOUNDARY", "ROADS")
        sources = {definition.name() for definition in values.of_type("source")}
        self.open_layers([name for name in names if name in sources and option_of(name) not in self.options])
        for layer in self.layers.values():
            if not layer.has_geometry and not values.given("MATRIX"):
                raise QgsProcessingException(
                    f'"{layer.name}" has no geometry. Give it some with "Create points layer from table"'
                    + (f", or give {self.wording.option('matrix')}." if "MATRIX" in sources else "."))
        self.candidates = self._find_candidates()
        self.options.update(field_options(values, self.layers, self.candidates, self.wording))
        self.title: str = self.options.setdefault("title", self.layers["input"].name or "geokm")

    def solve(self, decode: Callable[[Json], object] | None = None) -> Json:
        return self.send(self._command, self._read, decode)

    def _find_travel(self) -> None:
        values = self.values
        if values.text("OSM") and values.given("ROADS"):
            raise QgsProcessingException("Give the roads as a layer (ROADS) or as a file (OSM), not both.")
        # geokm reads these better than QGIS, which hides a road's tags and takes a header of numbers for data.
        if roads := values.text("OSM") or values.whole_file("ROADS", (".osm", ".pbf")):
            self.options["roads"] = roads
        if matrix := values.whole_file("MATRIX", (".csv", ".tsv", ".csv.gz")):
            self.options["matrix"] = matrix
        elif values.given("MATRIX"):
            self._matrix = Matrix(values.source("MATRIX"))
            self.options["matrix"] = os.path.join(self._folder, "matrix.csv")
            self.wording.layers[self.options["matrix"]] = self._matrix

    def _find_candidates(self) -> Layer | None:
        """Returns the layer among whose features the sites are chosen."""
        if self._command == "cluster":
            return None
        if "close" in self.options:
            return self.layers.get("existing")
        return self.layers.get("sites") or self.layers.get("candidates") or self.layers["input"]

    def _read(self, progress: Progress) -> dict[str, Collection]:
        parts = len(self.layers) + bool(self._matrix)
        layers = {option: Collection(layer.read(progress.part(i, parts)))
                  for i, (option, layer) in enumerate(self.layers.items())}
        if self._matrix:
            self._matrix.write(self.options["matrix"], progress.part(parts - 1, parts))
        return layers
