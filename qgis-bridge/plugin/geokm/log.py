"""The lines of the log that sum up an answer."""

from __future__ import annotations

from .bridge import Json
from .figures import number, percent_up

_MOST_NAMED = 20  # sites in one line


def describe_plan(summary: Json, proof_asked: bool) -> list[str]:
    cost, distance, unit = summary["cost"], summary["distance"], summary["unit"]
    total = f"Total cost: {number(cost['total'])}"
    if cost["opening"]:
        total += f" (opening {number(cost['opening'])}, service {number(cost['service'])})"
    lines = [*_lead(summary), total]
    if proof_asked and summary["objective"]["gap"] is None and summary.get("why_no_bound"):
        lines.append(f"No proven gap: {summary['why_no_bound']}")
    if summary["unserved"] < summary["points"]:
        lines.append(f"Distance: mean {number(distance['mean'], unit)}, median {number(distance['median'], unit)}, "
                     f"95th percentile {number(distance['p95'], unit)}, largest {number(distance['max'], unit)}")
    if distance["bands"]:
        bands = (f"{band['share']:.1%} within {number(band['within'], unit)}" for band in distance["bands"])
        lines.append("Demand: " + ", ".join(bands))
    if "existing" in summary:
        lines += _describe_change(summary)
    if "loads" in summary:
        lines.append(_describe_loads(summary["loads"]))
    if "estimates" in summary:
        lines.append("Estimated, not exact: " + ", ".join(summary["estimates"]))
    return lines + _describe_setting(summary)


def _describe_change(summary: Json) -> list[str]:
    today, unit = summary["existing"], summary["unit"]
    if closed := summary.get("closed"):
        return ["Closed: " + _some([site.get("name") or f"row {site['row']}" for site in closed]),
                f"Mean distance before closing: {number(today['mean_distance'], unit)}"]
    lines = [f"Mean distance of those served today: {number(today['mean_distance'], unit)} "
             f"to {number(today['mean_distance_after'], unit)}"]
    if today["newly_served"]:
        lines.append(f"Newly served points: {today['newly_served']:,}, "
                     f"with {today['newly_served_demand'] / summary['demand']:.1%} of the demand")
    elif summary["cost"]["opening"]:
        verb = "save" if today["saved"] >= 0 else "add"
        lines.append(f"With their opening costs, the new sites {verb} {number(abs(today['saved']))}")
    return lines


def _describe_loads(loads: list[Json]) -> str:
    amounts = [site["load"] for site in loads]
    shares = [site["utilisation"] for site in loads if site["utilisation"] is not None]
    line = f"Loads: {number(min(amounts))} to {number(max(amounts))}"
    return line + (f", or {min(shares):.0%} to {max(shares):.0%} of the limit" if shares else "")


def describe_sweep(summary: Json) -> list[str]:
    priced = any(row["cost"]["opening"] for row in summary["rows"])  # or else more sites are always cheaper
    lines = _lead(summary)
    for row in summary["rows"]:
        notes = [f"total cost {number(row['cost']['total'])}"] if priced else []
        notes += [f"mean distance {number(row['mean_distance'], summary['unit'])}",
                  f"largest {number(row['max_distance'], summary['unit'])}"]
        if row["unserved"]:
            notes.append(f"{row['served_share']:.1%} of the demand served")
        if row["objective"]["gap"] is not None:
            notes.append(f"proven within {percent_up(row['objective']['gap'])}")
        if priced and row["k"] == summary["cheapest"]:
            notes.append("the cheapest")
        lines.append(f"k = {row['k']}: {', '.join(notes)}")
    return lines + _describe_setting(summary)


def describe_comparison(summary: Json) -> list[str]:
    lines = [summary["headline"]]
    for change in ("opened", "closed"):
        if sites := summary[change]:
            lines.append(f"{change.title()}: " + _some([s.get("name") or f"site {s['site_id']}" for s in sites]))
    if summary["cost_change"] is not None:
        lines.append(f"Total cost: {number(summary['before']['cost'])} to {number(summary['after']['cost'])}")
    demand = summary["demand"]
    shares = [f"{demand[part] / demand['total']:.1%} {part.replace('_', ' ')}"
              for part in ("moved", "better_off", "worse_off", "newly_served", "no_longer_served") if demand[part]]
    return lines + ["Demand: " + (", ".join(shares) or "no change")]


def _lead(summary: Json) -> list[str]:
    return [summary["headline"], f"Model: {summary['model']}"]


def _describe_setting(summary: Json) -> list[str]:
    lines = ["The time limit ended the search"] if summary["stop"] == "time_limit" else []
    if "credit" in summary:
        lines.append(f"Roads: {summary['credit']}")
    return lines


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
