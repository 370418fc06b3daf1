"""The algorithm that compares numbers of sites."""

from __future__ import annotations

import html
import pathlib

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeedback, QgsWkbTypes

from .. import fields, log
from ..bridge import Json
from ..features import Table, make_feature
from ..loading import Arrival
from ..outputs import Outputs
from ..progress import Progress
from ..values import Values
from .base import ALIASES, LOADS, PAPER, READING, ROADS, SEARCH, TRAVEL, Algorithm, outcome_numbers
from .kinds import choice
from .parameters import INPUTS, OUTPUTS, Parameter
from .request import SolveRequest

_PAGE = '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{}</title>\n{}</html>\n'


class Sweep(Algorithm):
    command = "sweep"
    title = "Compare numbers of sites"
    brief = "Finds the best plan for each number of sites, as a table and a chart."
    help_text = "\n".join([
        "Selects sites for each number from the fewest to the most, and gives their cost, distances and coverage as a "
        "table and a chart.",
        "With <b>opening costs</b>, one number is the cheapest. Without them, look for where the curve flattens.",
        "To see a plan on the map, run <b>Select sites</b> with that number."])
    keywords = ("coverage", "elbow", "sweep", "how many", "p-median", "k-means", "kmeans", "weighted")
    inputs = ("INPUT", "DEMAND", "EXISTING", "CANDIDATES", "OBJECTIVE", "FROM", "TO", "WEIGHTS", "MAX_DISTANCE", "UNIT",
              "CAPACITY", *ROADS, "POWER", "RATE")
    advanced = ("FIXED", "OPEN_COST", *ALIASES, *LOADS, *TRAVEL, "TITLE", *READING, *SEARCH, *PAPER)
    outputs = ("TABLE", "CHART")
    own = {"OBJECTIVE": Parameter(choice("cost", "coverage", "farthest"), INPUTS["OBJECTIVE"].label,
                                  "cost: the least cost. coverage: the most demand within the longest distance. "
                                  "farthest: the least distance for the farthest point.")}

    def solve(self, values: Values, folder: str, outputs: Outputs,
              feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        request = SolveRequest(values, folder, feedback, self.command)
        chart = pathlib.Path(folder, "sweep.svg")
        request.options["output"] = str(chart)
        summary = request.solve()
        rows = summary["rows"]
        if outputs.wanted("TABLE"):
            schema = fields.combine([], fields.SWEEP)
            flat = ({**row, **row["cost"], "objective_bound": row["objective"]["bound"]} for row in rows)
            features = (make_feature(schema, [row[name] for name in fields.SWEEP]) for row in flat)
            outputs.write_table("TABLE", Table(schema, QgsWkbTypes.Type.NoGeometry, features, len(rows)),
                                QgsCoordinateReferenceSystem(), Progress(feedback, 80, 100))
            self.arrival = Arrival(request.title, summary, lambda role, layer: None)
            self.arrival.expect("table", outputs.results["TABLE"], OUTPUTS["TABLE"].label)
        if outputs.wanted("CHART"):
            drawing = chart.read_text(encoding="utf-8")
            outputs.write_text("CHART", _PAGE.format(html.escape(request.title), drawing[drawing.index("<svg"):]))
        best = next(row for row in rows if row["k"] == summary["cheapest"])
        outputs.results.update(outcome_numbers(best, best["k"], best["mean_distance"], summary["demand"]))
        return summary, log.describe_sweep(summary)
