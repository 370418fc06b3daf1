"""Every parameter, defined once for all the algorithms. Its name is geokm's option in capitals."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsProcessingParameterDefinition

from .kinds import (LINES, POINTS, POLYGONS, TABLE, Kind, choice, field, file, file_destination, layer, picked, real,
                    sink, switch, text, unset_in_dialogs, whole)


class Parameter(NamedTuple):
    kind: Kind
    label: str  # messages use it up to its first colon or comma
    help: str

    def define(self, name: str, advanced: bool = False) -> QgsProcessingParameterDefinition:
        definition = self.kind(name, self.label)
        definition.setHelp(self.help)
        if advanced:
            definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return definition


_SITE_LAYERS = ("SITES", "CANDIDATES", "INPUT")  # sites come from the first that is set
_EITHER = "A field or a number"
_FROM_CANDIDATES = "It is read from the candidate sites, or without them from the points."

INPUTS = {
    # Points and sites
    "INPUT": Parameter(layer(optional=False), "Points to serve",
                       "A line, polygon or multipoint counts as its centroid."),
    "DEMAND": Parameter(field("INPUT"), "Demand field",
                        "The weight of each point, such as people or deliveries. Without it every point counts as 1."),
    "SITES": Parameter(layer(optional=False), "Sites",
                       "The network to cost. The sites of an earlier plan work as they are."),
    "EXISTING": Parameter(layer(), "Existing sites",
                          "Sites that are already open, at no opening cost. They count towards the number of sites."),
    "CANDIDATES": Parameter(layer(), "Candidate sites", "Where sites may open. Without it, at any point to serve."),
    "FIXED": Parameter(picked(field("INPUT"), _SITE_LAYERS), "Field that marks sites that must open",
                       f"True, yes or 1. These sites pay their opening cost. {_FROM_CANDIDATES}"),
    "CANDIDATE_FIXED": Parameter(picked(field("CANDIDATES"), ("CANDIDATES",), only_if_set=True),
                                 "Field that marks candidates to open", "Another name for FIXED."),

    # How many, and to what end
    "OBJECTIVE": Parameter(choice("cost", "coverage", "fewest", "farthest"), "Aim",
                           "cost: the least cost. coverage: the most demand within the longest distance. fewest: the "
                           "fewest sites that serve all. farthest: the least distance for the farthest point."),
    "K": Parameter(whole(), "Number of sites",
                   "Exactly this many, fixed and existing ones included. If not set, the opening costs decide."),
    "ADD": Parameter(whole(), "Number of sites to add", "Exactly this many beyond the existing and fixed ones."),
    "CLOSE": Parameter(whole(), "Number of existing sites to close", "Closes those missed least, and opens none."),
    "MAX_SITES": Parameter(whole(), "Most sites", "At most this many, fixed and existing ones included."),
    "FROM": Parameter(whole(default=1), "Fewest sites", "The first number of sites to try."),
    "TO": Parameter(whole(default=10), "Most sites", "The last number of sites to try."),
    "MAX_DISTANCE": Parameter(real(decimals=4), "Longest distance served, in the unit",
                              "Points farther from every site are left unserved. Their demand is made least first."),
    "COVER": Parameter(real(0, 100, decimals=2), "Share of the demand to reach, in %",
                       "With the aim 'fewest'. If not set, all of it."),

    # Costs
    "WEIGHTS": Parameter(picked(field("INPUT"), _SITE_LAYERS), "Opening cost field",
                         f"What it costs to open each site. This is not the demand. {_FROM_CANDIDATES}"),
    "CANDIDATE_WEIGHTS": Parameter(picked(field("CANDIDATES"), ("CANDIDATES",), only_if_set=True),
                                   "Opening cost field of the candidates", "Another name for WEIGHTS."),
    "OPEN_COST": Parameter(real(decimals=4), "One opening cost for every site", "Instead of an opening cost field."),
    "POWER": Parameter(unset_in_dialogs(real(1, 4, default=2, decimals=3)),
                       "Power of distance: 2, or 1 by road",
                       "1 is the usual transport cost. 2 is k-means, which spares the far-away. From 1 to 4. "
                       "If not set, 2, or 1 with roads or a matrix."),
    "RATE": Parameter(real(default=1, decimals=9), "Rate: cost of a unit of demand and distance",
                      "Puts distance into the same money as the opening costs. A higher rate opens more sites."),
    "UNIT": Parameter(choice("km", "m", "mi", "ft", "s", "min", "h"), "Unit of distance or time",
                      "Of the rate, the longest distance and the results. A time needs roads or a matrix. "
                      "A matrix is taken to be in this unit. Planar data keeps its own lengths."),

    # Travel
    "ROADS": Parameter(layer(LINES), "Roads, as a layer of lines",
                       "Without roads or a matrix, distances are straight lines. Lines join at shared vertices and at "
                       "their ends, but not where they merely cross."),
    "OSM": Parameter(file("OpenStreetMap (*.osm.pbf *.pbf *.osm *.osm.gz *.osm.bz2)"),
                     "Roads, as an OpenStreetMap file",
                     "An extract, with its one-way streets, speeds and access rules."),
    "TRAVEL": Parameter(choice("car", "bike", "foot"), "Travel by", "On roads."),
    "DIRECTION": Parameter(choice("to-site", "from-site"), "Direction of trips", "One-way streets make them differ."),
    "ONEWAY": Parameter(field("ROADS"), "One-way field of the roads",
                        "1, yes or FT: as drawn. -1 or TF: against. 0, no, B or empty: both ways."),
    "SPEED": Parameter(picked(text, ("ROADS",), _EITHER), "Speed on the roads, in km/h",
                       "A field, or a number such as 40 or 30mph. If not set, by the way of travel."),
    "MAX_SNAP": Parameter(real(decimals=2), "Farthest from a road, in metres",
                          "A point farther than this from a usable road is unserved. If not set, 1000."),
    "MATRIX": Parameter(layer(), "Matrix: from your own router",
                        "A row for each pair, or a row for each point and a field for each site. "
                        "With it, points and sites need no geometry."),
    "KEY": Parameter(field("INPUT"), "Key field of the points", "By which the matrix names them."),
    "SITE_KEY": Parameter(picked(text, _SITE_LAYERS), "Key field of the sites",
                          "By which the matrix names them. If not set, it is called as that of the points."),
    "MATRIX_FIELDS": Parameter(text, "Matrix fields, as POINT,SITE,VALUE",
                               "Those of QNEAT3, ORS Tools, r5 and QGIS's distance matrix are found without it."),

    # Limits on load
    "CAPACITY": Parameter(picked(text, _SITE_LAYERS, _EITHER), "Capacity of a site",
                          "The most load: a number, or a field of every layer of sites, where NULL is no limit."),
    "MIN_LOAD": Parameter(picked(text, _SITE_LAYERS, _EITHER), "Least load of an open site",
                          "A number, or a field of every layer of sites."),
    "BALANCE": Parameter(real(decimals=2), "Balance: in % around the mean load",
                         "How far a load may be from the mean. 0 gives equal groups."),
    "LOAD": Parameter(field("INPUT"), "Load field", "What a point uses of a capacity. If not set, its demand."),
    "SPLIT": Parameter(switch, "Let a point be shared among sites",
                       "With a limit on load. It then has an assignment for each part, with its share."),

    # The result
    "BOUNDARY": Parameter(layer(POLYGONS), "Boundary of the areas",
                          "Polygons, such as a city or a coast, to clip the areas to. The plan stays the same."),
    "LABEL": Parameter(picked(text, _SITE_LAYERS), "Field that names the sites", "If not set, one such as 'name'."),
    "TITLE": Parameter(text, "Title", "Of the map or the chart, and in the names of temporary layers."),

    # Reading, and the search
    "SKIP_INVALID": Parameter(switch, "Skip features with a NULL or unusable number",
                              "Otherwise the run stops at the first."),
    "PLANAR": Parameter(switch, "Planar: measure in the input's own coordinates",
                        "Lengths in the units of the CRS. Always so for a layer with no CRS or an engineering one."),
    "EPSILON": Parameter(real(0, 1, default=0.001), "Accuracy",
                         "Stop once the plan is proven within this share of the best, or the search gains too little. "
                         "0.001 is 0.1%; smaller is slower and better."),
    "TIME_LIMIT": Parameter(real(decimals=2), "Time limit in seconds", "Return the best plan found in this time."),
    "NO_BOUND": Parameter(switch, "Skip the proof of the gap", "Faster. The plan may be dearer, and GAP is NULL."),
    "SEED": Parameter(whole(0, default=1), "Random seed", "The same seed gives the same plan."),
    "THREADS": Parameter(whole(), "Threads", "If not set, all cores. The plan stays the same."),
    "METHOD": Parameter(choice("fast", "paper"), "Method", "'paper' runs the paper's table, on small inputs only."),
    "DELTA": Parameter(whole(), "Paper method: centres in a swap", "If not set, geokm chooses."),
    "GRID": Parameter(whole(), "Paper method: rounding grid", "If not set, geokm chooses."),
}

_SITES_HELP = "One point a site, with its costs, the demand it serves and its distances."
_HTML = "HTML files (*.html)"

OUTPUTS = {
    "SITES": Parameter(sink(POINTS), "Sites", _SITES_HELP),
    "OUTPUT_SITES": Parameter(sink(POINTS), "Sites with their costs", _SITES_HELP),
    "ASSIGNMENTS": Parameter(sink(POINTS), "Assignments", "Each point, with its site and its distance."),
    "AREAS": Parameter(sink(POLYGONS), "Areas", "The service area of each site."),
    "LINKS": Parameter(sink(LINES, False), "Links", "A line from each served point to its site, along any roads."),
    "OUTPUT_CANDIDATES": Parameter(sink(POINTS, False), "Candidates not chosen, or sites closed",
                                   "Each with the site that it would best replace, and what that would cost."),
    "CHANGES": Parameter(sink(POINTS), "Changes", "The sites of both plans: opened, closed or kept."),
    "TABLE": Parameter(sink(TABLE), "Costs by number of sites", "A row for each number of sites."),
    "CHART": Parameter(file_destination(_HTML, True), "Chart", "What each further site gains."),
    "MAP": Parameter(file_destination(_HTML, True), "Map", "One web page that works offline, to pass on or print."),
    "SUMMARY": Parameter(file_destination("JSON files (*.json)", False), "Summary", "Every figure, as JSON."),
}
