"""The algorithm that compares numbers of sites."""

from __future__ import annotations

import pathlib
import tempfile

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeedback, QgsWkbTypes

from .. import fields, messages
from ..bridge import Json
from ..features import Table, make_feature
from ..outputs import Outputs
from ..progress import Progress
from .base import CANDIDATES, MEASURE, READING, SEARCH, Algorithm, numbers
from .request import Request

_PAGE = '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>Cost by number of sites</title>\n{}</html>\n'


class Sweep(Algorithm):
    command = "sweep"
    title = "Compare numbers of sites"
    brief = "Finds the best cost for each number of sites, as a table and a chart."
    help_text = "\n".join([
        "Selects sites for each number from the fewest to the most, and gives the costs as a table and a chart, "
        "which marks the cheapest.",
        "Without opening costs more sites are always cheaper: look for the number where the curve flattens.",
        "To see a plan on the map, run <b>Select sites</b> with that number."])
    inputs = ("INPUT", "FROM", "TO", "DEMAND", "WEIGHTS", "OPEN_COST", *MEASURE, "MAX_DISTANCE", "FIXED", *CANDIDATES,
              "EXISTING", *READING, "NO_BOUND", *SEARCH)
    outputs = ("TABLE", "CHART")

    def solve(self, request: Request, outputs: Outputs, feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        with tempfile.TemporaryDirectory(prefix="geokm-") as folder:
            request.options["output"] = folder
            result = request.send(self.command)
            chart = next(path for path in result["paths"] if path.endswith(".svg"))
            drawing = pathlib.Path(chart).read_text(encoding="utf-8")
        summary = result["summary"]
        rows = summary["rows"]
        if outputs.wanted("TABLE"):
            schema = fields.combine([], fields.SWEEP)
            features = (make_feature(schema, [{**row, **row["cost"]}[name] for name in fields.SWEEP]) for row in rows)
            outputs.write_table("TABLE", Table(schema, QgsWkbTypes.Type.NoGeometry, features, len(rows)),
                                QgsCoordinateReferenceSystem(), Progress(feedback, 80, 100))
        if outputs.wanted("CHART"):
            outputs.write_text("CHART", _PAGE.format(drawing[drawing.index("<svg"):]))
        cheapest = next(row for row in rows if row["k"] == summary["cheapest"])
        outputs.results.update(numbers(cheapest, cheapest["k"]))
        return summary, messages.describe_sweep(summary)
