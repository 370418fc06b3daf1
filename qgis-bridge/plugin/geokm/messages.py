"""Words for the log: geokm's messages in the terms of QGIS, and the summary of a plan."""

from __future__ import annotations

import re

from .bridge import Json
from .layers import Layer

_TERMS = re.compile(r"""
      "(?:[^"\\]|\\.)*"                                                     # the user's own text, left alone
    | (?:^|(?<=[:,]\ )|(?<=such\ as\ ))(?P<layer>input|candidates|existing|sites|boundary)(?=:\ |\ has\ |\ is\ a\ )
    | \brow\ (?P<row>\d+)
    | (?<![\w-])(?P<option>--[a-z][a-z-]*[a-z]|-k)\b(?:\ (?:N|X|FIELD|FILE)\b)?
""", re.VERBOSE)

# Words that fit only the command line.
_ADVICE = (
    (re.compile(r"^--(?:candidates|existing|sites|boundary): "), ""),
    (re.compile(r"; they look swapped: .*"), "; x and y look swapped, or the layer has the wrong CRS"),
    (re.compile(r"(?:give the true CRS with|give) --crs,? or "), "set the layer's CRS, or use "),
    (re.compile(r" with geokm inspect\b"), ""),
    (re.compile(r"\(--decimal settles it\)"), "(convert the field to numbers)"),
)


def translate(message: str, layers: dict[str, Layer], labels: dict[str, str]) -> str:
    """Names layers as QGIS does, rows by their feature ids and options by their parameters' labels."""
    layer = layers["input"]

    def replace(match: re.Match[str]) -> str:
        nonlocal layer
        if match["layer"] in layers:
            layer = layers[match["layer"]]
            return f'"{layer.name}"'
        if match["row"] and 1 <= int(match["row"]) <= len(layer.features):
            return f"feature id {layer.features[int(match['row']) - 1].id()}"
        parameter = (match["option"] or "").lstrip("-").upper().replace("-", "_")
        return f'"{labels[parameter]}" ({parameter})' if parameter in labels else match[0]

    for advice, instead in _ADVICE:
        message = advice.sub(instead, message)
    return _TERMS.sub(replace, message)


def describe_plan(summary: Json) -> list[str]:
    cost, distance = summary["cost"], summary["distance"]

    def length(value: float) -> str:
        return f"{number(value)} {summary['unit']}".strip()

    lines = [
        f"Sites: {summary['sites']:,}, for {summary['points']:,} points",
        f"Total cost: {number(cost['total'])} (opening {number(cost['opening'])}, service {number(cost['service'])})"]
    if summary["gap"] is not None:
        lines.append(f"Proven within {percent(summary['gap'])} of the best possible")
    elif summary.get("why_no_bound"):
        lines.append(f"No proven gap: {summary['why_no_bound']}")
    lines.append(f"Distance: mean {length(distance['mean'])}, median {length(distance['median'])}, "
                 f"95th percentile {length(distance['p95'])}, largest {length(distance['max'])}")
    if distance["bands"]:
        bands = (f"{band['share']:.1%} within {length(band['within'])}" for band in distance["bands"])
        lines.append("Demand: " + ", ".join(bands))
    if existing := summary.get("existing"):
        lines.append(f"Existing sites alone: cost {number(existing['cost'])}, mean distance "
                     f"{length(existing['mean_distance'])}; the new sites save {number(existing['saved'])}")
    return lines + _describe_setting(summary)


def describe_sweep(summary: Json) -> list[str]:
    lines = []
    for row in summary["rows"]:
        notes = [f"total cost {number(row['cost']['total'])}"]
        notes += [f"proven within {percent(row['gap'])}"] if row["gap"] is not None else []
        notes += [f"{row['unserved']:,} out of reach"] if row["unserved"] else []
        notes += ["the cheapest"] if row["k"] == summary["cheapest"] else []
        lines.append(f"k = {row['k']}: {', '.join(notes)}")
    return lines + _describe_setting(summary)


def _describe_setting(summary: Json) -> list[str]:
    stopped = ["The time limit ended the search"] if summary["stop"] == "time_limit" else []
    return stopped + [f"Projection: {summary['projection']['name']}"]


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def percent(gap: float) -> str:
    """Rounds up, since the figure is a promise."""
    return f"{-(-gap * 1e5 // 1) / 1000:g}%"
