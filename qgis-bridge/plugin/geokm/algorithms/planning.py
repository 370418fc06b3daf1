"""Runs an algorithm whose answer is a plan."""

from __future__ import annotations

import json
import pathlib

from qgis.core import QgsProcessingFeedback

from .. import log
from ..bridge import Json
from ..features import PlanFeatures
from ..loading import Arrival
from ..outputs import Outputs
from ..plan import Plan
from ..progress import Progress
from ..style import PlanStyle, choose_colours
from ..values import Values
from .base import Algorithm, outcome_numbers
from .parameters import OUTPUTS
from .request import SolveRequest

_ROLES = {"SITES": "sites", "OUTPUT_SITES": "sites", "ASSIGNMENTS": "assignments", "AREAS": "areas", "LINKS": "links",
          "OUTPUT_CANDIDATES": "candidates"}


class PlanAlgorithm(Algorithm):
    outputs: tuple[str, ...] = ("SITES", "ASSIGNMENTS", "AREAS", "LINKS", "MAP")

    def solve(self, values: Values, folder: str, outputs: Outputs,
              feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        request = SolveRequest(values, folder, feedback, self.command)
        wanted = {_ROLES[name]: name for name in self.outputs if name in _ROLES and outputs.wanted(name)}
        request.options["layers"] = _layers_for(request, set(wanted), outputs.wanted("MAP"))
        if "areas" not in request.options["layers"]:
            request.layers.pop("boundary", None)
        writing = Progress(feedback, 80, 100)
        plan = Plan(writing)
        summary = _solve_with_map(request, plan, outputs) if outputs.wanted("MAP") else request.solve(plan.take)

        feedback.setProgressText("Writing the layers")
        features = PlanFeatures(plan, request.frame, request.layers["input"], request.candidates,
                                request.layers.get("existing"), "split" in request.options, feedback)
        tables = {"sites": features.sites, "assignments": features.assignments, "areas": features.areas,
                  "links": features.links, "candidates": features.candidates}
        style = PlanStyle(plan, summary, choose_colours(features.site_places, writing))
        count = f"{summary['sites']:,} site" + ("" if summary["sites"] == 1 else "s")
        self.arrival = Arrival(values.text("TITLE") or f"{request.title}, {count}", summary, style.apply)
        for i, (role, name) in enumerate(wanted.items()):
            outputs.write_table(name, tables[role](), request.frame.crs, writing.part(i, len(wanted)))
            self.arrival.expect(role, outputs.results[name], OUTPUTS[name].label)
        outputs.results.update(
            outcome_numbers(summary, summary["sites"], summary["distance"]["mean"], summary["demand"]))
        proof_asked = "no-bound" not in request.options and (self.command != "assign" or "loads" in summary)
        return summary, log.describe_plan(summary, proof_asked)


def _layers_for(request: SolveRequest, wanted: set[str], with_map: bool) -> list[str]:
    """Returns the layers to ask geokm for."""
    layers = {"sites", *wanted}
    if "links" in wanted:
        layers.add("assignments")
        by_road = "roads" in request.options or "roads" in request.layers
        if not by_road and not with_map:  # a straight link needs only its assignment
            layers.remove("links")
    if with_map and all(layer.has_geometry for layer in request.layers.values()):
        layers.add("areas")
    return sorted(layers)


def _solve_with_map(request: SolveRequest, plan: Plan, outputs: Outputs) -> Json:
    """geokm draws the map only in a folder, so the layers come from there too."""
    for layer in (request.candidates, request.layers.get("existing")):
        if layer:
            layer.send_matching(".*")  # a click on a site shows its fields
    folder = pathlib.Path(request.output_folder())
    summary = request.solve(plan.take)
    for name in request.options["layers"]:
        json.loads((folder / f"{name}.geojson").read_bytes(), object_hook=plan.take)
    outputs.write_text("MAP", (folder / "map.html").read_text(encoding="utf-8"))
    return summary
