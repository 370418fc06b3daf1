"""Every parameter, defined once for all the algorithms. Its name is geokm's option in capitals."""

from __future__ import annotations

from typing import Callable

from qgis.core import (QgsProcessing, QgsProcessingParameterBoolean, QgsProcessingParameterDefinition,
                       QgsProcessingParameterEnum, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField,
                       QgsProcessingParameterFileDestination, QgsProcessingParameterNumber)

_Kind = Callable[[str, str], QgsProcessingParameterDefinition]
_LayerType = QgsProcessing.SourceType


def _layer(kind: int = _LayerType.TypeVectorAnyGeometry, optional: bool = True) -> _Kind:
    return lambda name, label: QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)


def _field(layer: str) -> _Kind:
    # Of any type, since numbers are often kept as text.
    return lambda name, label: QgsProcessingParameterField(name, label, parentLayerParameterName=layer, optional=True)


def _whole(least: int = 1, default: int | None = None) -> _Kind:
    return lambda name, label: QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Integer, default, default is None, least)


def _real(least: float = 0, most: float | None = None, default: float | None = None, decimals: int = 6) -> _Kind:
    def define(name: str, label: str) -> QgsProcessingParameterDefinition:
        parameter = QgsProcessingParameterNumber(
            name, label, QgsProcessingParameterNumber.Type.Double, default, default is None, least)
        if most is not None:
            parameter.setMaximum(most)
        parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
        return parameter
    return define


def _choice(*options: str) -> _Kind:
    return lambda name, label: QgsProcessingParameterEnum(
        name, label, list(options), defaultValue=options[0], usesStaticStrings=True)


def _switch(name: str, label: str) -> QgsProcessingParameterDefinition:
    return QgsProcessingParameterBoolean(name, label, False)


def _sink(kind: int, by_default: bool = True) -> _Kind:
    return lambda name, label: QgsProcessingParameterFeatureSink(
        name, label, kind, optional=True, createByDefault=by_default)


def _file(formats: str, by_default: bool) -> _Kind:
    return lambda name, label: QgsProcessingParameterFileDestination(
        name, label, formats, optional=True, createByDefault=by_default)


_SITES_HELP = "One point a site, with its costs, the demand it serves and its distances."

# name: (kind, label, help)
_INPUTS: dict[str, tuple[_Kind, str, str]] = {
    "INPUT": (_layer(optional=False), "Points to serve", "A line, polygon or multipoint counts as its centroid."),
    "SITES": (_layer(optional=False), "Sites", "The network to cost. The sites of an earlier plan work as they are."),
    "DEMAND": (_field("INPUT"), "Demand field",
               "The weight of each point, such as people or deliveries. Without it every point counts as 1."),
    "WEIGHTS": (_field("INPUT"), "Opening cost field",
                "What it costs to open a site at each point. This is not the demand. With a layer of candidates, "
                "the field of this name is read from that layer."),
    "OPEN_COST": (_real(decimals=4), "One opening cost for every site", "Instead of an opening cost field."),
    "K": (_whole(), "Number of sites",
          "Exactly this many, fixed and existing ones included. If not set, the opening costs decide."),
    "MAX_SITES": (_whole(), "Most sites", "At most this many, fixed and existing ones included."),
    "FROM": (_whole(default=1), "Fewest sites", "The first number of sites to try."),
    "TO": (_whole(default=10), "Most sites", "The last number of sites to try."),
    "POWER": (_real(1, 4, default=2, decimals=3), "Power of distance",
              "1 is the usual transport cost. 2 is k-means, which spares the far-away. Any value from 1 to 4."),
    "RATE": (_real(default=1, decimals=9), "Rate: cost of one unit of demand at one unit of distance",
             "Puts distance into the same money as the opening costs. A higher rate opens more sites."),
    "UNIT": (_choice("km", "m", "mi", "ft"), "Distance unit",
             "Of the rate, the longest distance and the results. Distances are measured on the WGS 84 ellipsoid "
             "in any CRS. Planar data keeps its own units."),
    "MAX_DISTANCE": (_real(decimals=4), "Longest distance served, in the distance unit",
                     "Points farther from every site are left unserved. Their demand is minimised before the cost."),
    "CANDIDATES": (_layer(), "Candidate sites", "Where sites may open. Without it, at any of the points to serve."),
    "CANDIDATE_WEIGHTS": (_field("CANDIDATES"), "Opening cost field of the candidates",
                          "The same as WEIGHTS, picked from the fields of the candidates."),
    "FIXED": (_field("INPUT"), "Field that marks sites that must open",
              "True, yes or 1. These sites pay their opening cost. With a layer of candidates, the field of this "
              "name is read from that layer."),
    "CANDIDATE_FIXED": (_field("CANDIDATES"), "Field that marks candidates that must open",
                        "The same as FIXED, picked from the fields of the candidates."),
    "EXISTING": (_layer(), "Existing sites",
                 "Sites that are already open, at no opening cost. They count towards the number of sites."),
    "BOUNDARY": (_layer(_LayerType.TypeVectorPolygon), "Boundary of the areas",
                 "Polygons, such as a city or a coastline, to clip the service areas to. The plan stays the same."),
}

_ADVANCED: dict[str, tuple[_Kind, str, str]] = {
    "SKIP_INVALID": (_switch, "Skip features with a NULL or unusable number", "Otherwise the run stops at the first."),
    "PLANAR": (_switch, "Planar: measure in the input's own coordinates",
               "Straight lines in the units of the CRS. Always so for a layer with no CRS or an engineering one."),
    "EPSILON": (_real(0, 1, default=0.001), "Accuracy",
                "Stop once the plan is proven within this share of the best, or the search gains too little. "
                "0.001 is 0.1%; smaller is slower and better."),
    "TIME_LIMIT": (_real(decimals=2), "Time limit in seconds", "Return the best plan found in this time."),
    "NO_BOUND": (_switch, "Skip the proof of the gap", "Faster, and GAP is then NULL."),
    "SEED": (_whole(0, default=1), "Random seed", "The same seed gives the same plan."),
    "THREADS": (_whole(), "Threads", "If not set, all cores. The plan stays the same."),
    "METHOD": (_choice("fast", "paper"), "Method", "'paper' runs the paper's full table, on small inputs only."),
    "DELTA": (_whole(), "Paper method: centres in a swap", "If not set, geokm chooses."),
    "GRID": (_whole(), "Paper method: rounding grid", "If not set, geokm chooses."),
}

_OUTPUTS: dict[str, tuple[_Kind, str, str]] = {
    "SITES": (_sink(_LayerType.TypeVectorPoint), "Sites", _SITES_HELP),
    "OUTPUT_SITES": (_sink(_LayerType.TypeVectorPoint), "Sites with their costs", _SITES_HELP),
    "ASSIGNMENTS": (_sink(_LayerType.TypeVectorPoint), "Assignments", "Each point, with its site and its distance."),
    "AREAS": (_sink(_LayerType.TypeVectorPolygon), "Areas", "For each site, the ground that is nearest to it."),
    "LINKS": (_sink(_LayerType.TypeVectorLine, False), "Links", "A line from each served point to its site."),
    "TABLE": (_sink(_LayerType.TypeVector), "Costs by number of sites", "A row for each number of sites."),
    "CHART": (_file("HTML files (*.html)", True), "Chart", "Cost against the number of sites."),
    "SUMMARY": (_file("JSON files (*.json)", False), "Summary", "Every figure of the run, as JSON."),
}


def define_input(name: str) -> QgsProcessingParameterDefinition:
    if name in _INPUTS:
        return _define(name, *_INPUTS[name])
    parameter = _define(name, *_ADVANCED[name])
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def define_output(name: str) -> QgsProcessingParameterDefinition:
    return _define(name, *_OUTPUTS[name])


def _define(name: str, kind: _Kind, label: str, help_text: str) -> QgsProcessingParameterDefinition:
    parameter = kind(name, label)
    parameter.setHelp(help_text)
    return parameter
