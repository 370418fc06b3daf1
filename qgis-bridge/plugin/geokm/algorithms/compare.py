"""The algorithm that compares two plans."""

from __future__ import annotations

import pathlib

from qgis.core import QgsGeometry, QgsProcessingException, QgsProcessingFeedback, QgsWkbTypes

from .. import fields, log
from ..bridge import Collection, Json
from ..features import Table, make_feature
from ..frame import Frame
from ..layers import Layer
from ..loading import MODEL_PROPERTY, Arrival
from ..outputs import Outputs
from ..progress import Progress
from ..style import style_changes
from ..values import Values
from .base import Algorithm
from .kinds import field, layer
from .parameters import OUTPUTS, Parameter
from .request import Request

_NEEDED = {"site": ("site_id", "row", "opening_cost", "service_cost", "demand_served"),
           "assignment": ("site_id", "row", "distance")}


class Compare(Algorithm):
    command = "compare"
    title = "Compare two plans"
    brief = "Says which sites open and close between two plans, and who is better and worse off."
    help_text = "\n".join([
        "Sets two results for the same points side by side: the sites that open, close and stay, the change in cost "
        "and distance, and the demand that moves.",
        "Give the <b>sites</b> and the <b>assignments</b> of each. For today's network, make them with "
        "<b>Assign points to given sites</b>."])
    keywords = ("scenario", "before", "after", "difference", "change")
    inputs = ("BEFORE_SITES", "BEFORE_ASSIGNMENTS", "AFTER_SITES", "AFTER_ASSIGNMENTS")
    advanced = ("DEMAND", "TITLE", "PLANAR")
    outputs = ("CHANGES", "MAP")
    own = {
        **{f"{plan.upper()}_{part.upper()}": Parameter(layer(optional=False), f"{part.title()} {plan}",
                                                       f"The {part} of the {which} plan, as geokm wrote them.")
           for plan, which in (("before", "earlier"), ("after", "later")) for part in ("sites", "assignments")},
        "DEMAND": Parameter(field("AFTER_ASSIGNMENTS"), "Demand field",
                            "If not set, the field that adds up to what each site serves."),
    }
    numbers = {"OPENED": "Sites opened", "CLOSED": "Sites closed", "KEPT": "Sites kept",
               "COST_CHANGE": "Change in the total cost", "MEAN_DISTANCE_CHANGE": "Change in the mean distance"}

    def solve(self, values: Values, folder: str, outputs: Outputs,
              feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        request = Request(values, folder, feedback)
        request.open_layers(list(reversed(self.inputs)))
        plans = {name: _StoredPlan(request, name) for name in ("before", "after")}
        request.wording.layers.update(plans)
        if demand := values.text("DEMAND"):
            request.options["demand"] = demand
        title = request.options.setdefault("title", f"{plans['before'].name} to {plans['after'].name}")
        page = pathlib.Path(request.output_folder(), "map.html") if outputs.wanted("MAP") else None
        summary = request.send(self.command, lambda progress: {
            name: plan.read(progress.part(i, len(plans))) for i, (name, plan) in enumerate(plans.items())})

        if outputs.wanted("CHANGES"):
            table = _changes(summary, request.frame)
            outputs.write_table("CHANGES", table, request.frame.crs, Progress(feedback, 80, 100))
            self.arrival = Arrival(title, summary, style_changes)
            self.arrival.expect("changes", outputs.results["CHANGES"], OUTPUTS["CHANGES"].label)
        if page:
            outputs.write_text("MAP", page.read_text(encoding="utf-8"))
        outputs.results.update({change.upper(): len(summary[change]) for change in ("opened", "closed", "kept")},
                               COST_CHANGE=summary["cost_change"], MEAN_DISTANCE_CHANGE=summary["mean_distance_change"])
        return summary, log.describe_comparison(summary)


class _StoredPlan:
    """Two layers, which geokm gets as one result."""

    def __init__(self, request: Request, name: str) -> None:
        self._layers = {role: request.layers[f"{name}-{role}s"] for role in _NEEDED}
        self.name = self._layers["site"].name
        whole = request.values.layer(f"{name.upper()}_SITES")
        self._summary: str = "" if whole is None else whole.customProperty(MODEL_PROPERTY, "")
        for role, part in self._layers.items():
            _send_fields(part, role)

    def feature_id(self, row: int) -> int | None:
        sites, assignments = self._layers.values()
        count = len(sites.features)
        return sites.feature_id(row) if row <= count else assignments.feature_id(row - count)

    def read(self, progress: Progress) -> Collection:
        features = []
        for i, (role, part) in enumerate(self._layers.items()):
            features += part.read(progress.part(i, len(self._layers)), role)
        return Collection(features, self._summary)


def _send_fields(part: Layer, role: str) -> None:
    """Sends the user's fields too, among which are the demand, and what tells sites with no place apart."""
    part.send_matching("(?!(role|fid)$).*")
    for ours in _NEEDED[role]:
        written = fields.written_as(part.fields.names(), ours)
        if part.find(written) is None:
            raise QgsProcessingException(f'"{part.name}" is not the {role}s of a plan: it has no field "{ours}".')
        part.send(written, ours)


def _changes(summary: Json, frame: Frame) -> Table:
    schema = fields.combine([], fields.CHANGE)
    sites = [(change, site) for change in ("opened", "closed", "kept") for site in summary[change]]
    features = (make_feature(schema, [change, site["site_id"], site.get("name")],
                             QgsGeometry.fromPointXY(frame.point(*site["at"])) if site["at"] else None)
                for change, site in sites)
    placed = any(site["at"] for _, site in sites)
    return Table(schema, QgsWkbTypes.Type.Point if placed else QgsWkbTypes.Type.NoGeometry, features, len(sites))
