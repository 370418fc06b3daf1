"""The algorithms whose answer is a plan."""

from __future__ import annotations

from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from .. import messages
from ..bridge import Json
from ..features import PlanFeatures
from ..layers import Layer
from ..outputs import Outputs
from ..plan import Plan
from ..progress import Progress
from ..style import Style, choose_colours
from .base import CANDIDATES, MEASURE, READING, SEARCH, Algorithm, numbers
from .request import Request

_ROLES = {"SITES": "sites", "OUTPUT_SITES": "sites", "ASSIGNMENTS": "assignments", "AREAS": "areas", "LINKS": "links"}
_COST = "The cost of a plan is the opening costs of its sites plus, for each point, rate × demand × distance ^ power."


class _PlanAlgorithm(Algorithm):
    outputs: tuple[str, ...] = ("SITES", "ASSIGNMENTS", "AREAS", "LINKS")

    def chosen_from(self, layers: dict[str, Layer]) -> Layer | None:
        """Returns the layer whose features become sites, apart from the existing ones."""
        return None

    def solve(self, request: Request, outputs: Outputs, feedback: QgsProcessingFeedback) -> tuple[Json, list[str]]:
        wanted = {_ROLES[name]: name for name in self.outputs if outputs.wanted(name)}
        # Links are drawn here, between the features' own coordinates.
        request.options["layers"] = sorted({"sites", *("assignments" if role == "links" else role for role in wanted)})
        if "areas" not in wanted:
            request.layers.pop("boundary", None)
        writing = Progress(feedback, 80, 100)
        plan = Plan(writing)
        summary = request.send(self.command, plan.take)["geokm"]

        feedback.setProgressText("Writing the layers")
        layers = request.layers
        features = PlanFeatures(plan, request.frame, layers["input"], self.chosen_from(layers), layers.get("existing"),
                                feedback)
        tables = {"sites": features.sites, "assignments": features.assignments, "areas": features.areas,
                  "links": features.links}
        for i, (role, name) in enumerate(wanted.items()):
            outputs.write_table(name, tables[role](), request.frame.crs, writing.part(i, len(wanted)))
        outputs.results.update(numbers(summary, summary["sites"]))

        self._written = {role: outputs.results[name] for role, name in wanted.items()}
        self._style = Style(choose_colours(features.site_places, writing),
                            max(site["properties"]["demand_served"] for site in plan.sites),
                            summary["points"], summary["unserved"])
        return summary, messages.describe_plan(summary)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Json:
        for role, destination in getattr(self, "_written", {}).items():
            self._style.attach(role, destination, context)
        return {}  # keeps the results of the run


class SiteSelect(_PlanAlgorithm):
    command = "site-select"
    title = "Select sites"
    brief = "Chooses the sites to open among candidates, and proves how close to the best the plan is."
    help_text = "\n".join([
        "Chooses where to open sites, who goes to each and the service areas, at the least cost. "
        "The log says how close to the best possible the plan is proven to be.",
        _COST,
        "Give an <b>opening cost</b> and the costs decide how many sites open, or give the <b>number of sites</b>. "
        "If only one site opens, or nearly all, change the <b>rate</b>.",
        "Every point is a candidate unless you give a layer of <b>candidate sites</b>. "
        "Give <b>existing sites</b> to add to a network that you have."])
    inputs = ("INPUT", "DEMAND", "WEIGHTS", "OPEN_COST", "K", "MAX_SITES", *MEASURE, "MAX_DISTANCE", "FIXED",
              *CANDIDATES, "EXISTING", "BOUNDARY", *READING, "NO_BOUND", *SEARCH)

    def chosen_from(self, layers: dict[str, Layer]) -> Layer:
        return layers.get("candidates", layers["input"])


class Cluster(_PlanAlgorithm):
    command = "cluster"
    title = "Cluster around free centres"
    brief = "Puts centres anywhere: weighted k-means, or the centre-of-gravity problem."
    help_text = "\n".join([
        "Puts sites anywhere, and assigns each point to the nearest. Power 2 is k-means, weighted by demand. "
        "Power 1 is the centre-of-gravity (Weber) problem, the least total transport.",
        _COST,
        "Give the <b>number of sites</b>, or an <b>opening cost</b> to let the costs decide. "
        "<b>Existing sites</b> stay where they are. No gap is proven for free centres."])
    inputs = ("INPUT", "DEMAND", "K", "OPEN_COST", "MAX_SITES", *MEASURE, "EXISTING", "BOUNDARY", *READING, *SEARCH)


class Assign(_PlanAlgorithm):
    command = "assign"
    title = "Assign points to given sites"
    brief = "Costs a given network, to compare today's with a plan."
    help_text = "\n".join([
        "Assigns each point to the nearest of the given sites and costs the result, to compare the network that "
        "you have with a plan. Use the same demand, power, rate and unit for both.",
        _COST])
    inputs = ("INPUT", "DEMAND", "SITES", "WEIGHTS", "OPEN_COST", *MEASURE, "MAX_DISTANCE", "BOUNDARY", *READING,
              "THREADS")
    outputs = ("OUTPUT_SITES", "ASSIGNMENTS", "AREAS", "LINKS")  # SITES is the input

    def initAlgorithm(self, configuration: Json | None = None) -> None:
        super().initAlgorithm(configuration)
        weights = self.parameterDefinition("WEIGHTS")
        weights.setParentLayerParameterName("SITES")
        weights.setHelp("What each site costs to keep open. This is not the demand.")

    def chosen_from(self, layers: dict[str, Layer]) -> Layer:
        return layers["sites"]
