"""The algorithms whose answer is a plan, as their dialogs show them."""

from __future__ import annotations

from .base import ALIASES, LOADS, PAPER, READING, ROADS, SEARCH, TRAVEL
from .kinds import SHAPES, choice, field, layer, real, whole
from .parameters import INPUTS, Parameter
from .planning import PlanAlgorithm

_COST = "The cost of a plan is the opening costs of its sites plus, for each point, rate × demand × distance ^ power."
_AREAS = ("service area", "service areas", "catchment", "voronoi")

# Free centres need coordinates and straight lines, and have no fields.
_FREE = {
    "INPUT": INPUTS["INPUT"]._replace(kind=layer(SHAPES, optional=False)),
    "EXISTING": INPUTS["EXISTING"]._replace(kind=layer(SHAPES)),
    "POWER": INPUTS["POWER"]._replace(kind=real(1, 4, default=2, decimals=3), label="Power of distance"),
    "UNIT": Parameter(choice("km", "m", "mi", "ft"), "Unit of distance",
                      "Of the rate and the results. Planar data keeps its own units."),
    "CAPACITY": Parameter(real(decimals=2), "Capacity of a site", "The most load at each."),
    "MIN_LOAD": Parameter(real(decimals=2), "Least load of a site", "The least load at each."),
    "LABEL": Parameter(field("EXISTING"), "Field that names the existing sites", "If not set, one such as 'name'."),
}


class SiteSelect(PlanAlgorithm):
    command = "site-select"
    title = "Select sites"
    brief = "Chooses the sites to open among candidates, and proves how close to the best the plan is."
    help_text = "\n".join([
        "Chooses where to open sites, who goes to each and the service areas. "
        "The log says how close to the best possible the plan is proven to be.",
        "Give the <b>number of sites</b>, or a number <b>to add</b> to the existing ones, or an <b>opening cost</b> "
        "and let the costs decide. Every point is a candidate unless you give <b>candidate sites</b>.",
        "The <b>aim</b> is one of:<br><b>cost</b>, the least cost;"
        "<br><b>coverage</b>, the most demand within the longest distance;"
        "<br><b>fewest</b>, the fewest sites that serve everyone within that distance or a capacity;"
        "<br><b>farthest</b>, the least distance for the farthest point.",
        "Distances are straight lines unless you give <b>roads</b>. For travel time, choose the unit 'min'.",
        _COST + " If only one site opens, or nearly all, change the <b>rate</b>.",
        "Closing sites, a matrix of your own and balanced loads are under Advanced."])
    keywords = (*_AREAS, "coverage", "covering", "p-median", "p-centre", "p-center", "k-means", "kmeans", "weighted",
                "capacity", "network", "roads", "travel time", "drive time", "site selection")
    inputs = ("INPUT", "DEMAND", "EXISTING", "CANDIDATES", "OBJECTIVE", "K", "ADD", "WEIGHTS", "MAX_DISTANCE", "UNIT",
              "CAPACITY", *ROADS, "POWER", "RATE")
    advanced = ("CLOSE", "MAX_SITES", "COVER", "FIXED", "OPEN_COST", *ALIASES, *LOADS, *TRAVEL, "BOUNDARY", "LABEL",
                "TITLE", *READING, *SEARCH, *PAPER)
    outputs = ("SITES", "ASSIGNMENTS", "AREAS", "LINKS", "OUTPUT_CANDIDATES", "MAP")


class Cluster(PlanAlgorithm):
    command = "cluster"
    title = "Cluster around free centres"
    brief = "Puts centres anywhere: weighted k-means, or the centre-of-gravity problem."
    help_text = "\n".join([
        "Puts sites anywhere, and assigns each point to one. Power 2 is k-means, weighted by demand. "
        "Power 1 is the centre-of-gravity (Weber) problem, the least total transport.",
        "Give the <b>number of sites</b>, or an <b>opening cost</b> to let the costs decide. "
        "<b>Existing sites</b> stay where they are.",
        _COST])
    keywords = (*_AREAS, "k-means", "kmeans", "p-median", "weighted", "centre of gravity", "center of gravity", "weber",
                "capacity")
    inputs = ("INPUT", "DEMAND", "EXISTING", "K", "ADD", "OPEN_COST", "CAPACITY", "UNIT", "POWER", "RATE")
    advanced = ("MAX_SITES", *LOADS, "BOUNDARY", "LABEL", "TITLE", *READING, *SEARCH, *PAPER)
    own = _FREE


class Territories(PlanAlgorithm):
    command = "cluster"
    title = "Balanced territories"
    brief = "Divides points into compact groups of equal size or equal workload."
    help_text = "\n".join([
        "Divides the points into compact territories that each have about as many points, "
        "or as much of a <b>field</b> such as sales or visits.",
        "The <b>tolerance</b> is how far a territory may be from the mean. With 0 they are as equal as whole numbers "
        "allow; a few percent gives tidier shapes."])
    keywords = (*_AREAS, "territory", "districting", "zones", "equal size", "same size", "workload", "k-means",
                "kmeans", "cluster")
    inputs = ("INPUT", "K", "DEMAND", "BALANCE")
    advanced = ("SPLIT", "BOUNDARY", "TITLE", "UNIT", *READING, *SEARCH)
    outputs = ("AREAS", "ASSIGNMENTS", "SITES", "MAP")
    own = {
        **_FREE,
        "INPUT": _FREE["INPUT"]._replace(label="Points"),
        "K": Parameter(whole(default=5), "Number of territories", "Exactly this many."),
        "DEMAND": Parameter(field("INPUT"), "Field to balance", "If not set, the number of points."),
        "BALANCE": Parameter(real(default=5, decimals=2), "Tolerance, in %",
                             "How far a territory may be from the mean."),
    }

    def name(self) -> str:
        return "territories"


class Assign(PlanAlgorithm):
    command = "assign"
    title = "Assign points to given sites"
    brief = "Costs a given network, to compare today's with a plan."
    help_text = "\n".join([
        "Assigns each point to the nearest of the given sites, or with a <b>capacity</b> to the best that has room, "
        "and costs the result. To compare it with a plan, use the same demand, power, rate and unit for both.",
        "Distances are straight lines unless you give <b>roads</b>. For travel time, choose the unit 'min'.",
        _COST])
    keywords = (*_AREAS, "coverage", "nearest", "capacity", "network", "roads", "travel time", "drive time")
    inputs = ("INPUT", "DEMAND", "SITES", "EXISTING", "WEIGHTS", "MAX_DISTANCE", "UNIT", "CAPACITY", *ROADS, "POWER",
              "RATE")
    advanced = ("OPEN_COST", *LOADS, *TRAVEL, "BOUNDARY", "LABEL", "TITLE", *READING, *SEARCH)
    outputs = ("OUTPUT_SITES", "ASSIGNMENTS", "AREAS", "LINKS", "MAP")  # SITES is the input
    own = {
        "EXISTING": INPUTS["EXISTING"]._replace(help="Open beside the sites, at no cost. The log says what those add."),
        "WEIGHTS": Parameter(field("SITES"), "Opening cost field",
                             "What each site costs to keep open. This is not the demand."),
    }
