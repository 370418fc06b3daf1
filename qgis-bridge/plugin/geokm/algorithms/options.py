"""Turns parameter values into geokm's options, and marks the fields that those name."""

from __future__ import annotations

from qgis.core import QgsProcessingException

from .. import fields
from ..bridge import Json
from ..layers import Layer
from ..values import Values
from ..wording import Wording

# geokm looks for these fields by itself, so any that could be one is sent.
_NAME_LIKE = r".*(na[amvz]|nom|label|title|[^\x00-\x7f]).*"
_OF_A_RESULT = rf"role|site_id|row|(geokm_)*({'|'.join(fields.YIELDING)})"
_OF_ROADS = "osm_id|highway|fclass|bridge|tunnel"


def option_of(parameter: str) -> str:
    return parameter.lower().replace("_", "-")


def plain_options(values: Values, planar: bool) -> Json:
    """Returns the options that need no layer. Numbers go as text: QGIS would read a wrong one as the default."""
    options: Json = {option_of(d.name()): True for d in values.of_type("boolean") if values.is_on(d.name())}
    for definition in values.of_type("number", "enum"):
        name = definition.name()
        text = values.text(name)
        # A default is left to geokm, unless geokm has none or another.
        chosen = values.given(name) and (name == "POWER" or name == "UNIT" and values.given("MATRIX"))
        if text and (text != str(definition.defaultValue()) or chosen or name in ("K", "FROM", "TO", "BALANCE")):
            unit = {"COVER": "%", "BALANCE": "%", "MAX_SNAP": "" if planar else "m"}.get(name, "")
            options[option_of(name)] = text + unit
    for name in ("TITLE", "MATRIX_FIELDS"):
        if text := values.text(name):
            options[option_of(name)] = text
    if planar:
        options["planar"] = True
    return options


def field_options(values: Values, layers: dict[str, Layer], candidates: Layer | None, wording: Wording) -> Json:
    """Returns the options that name a field, or else a number."""
    options: Json = {}
    sites = [layer for layer in (candidates, layers.get("existing")) if layer]
    roads = [layers["roads"]] if "roads" in layers else []

    def add(option: str, text: str, sources: list[Layer]) -> None:
        if text:  # with no layer to read it from, geokm says what is missing
            options[option] = next(iter([layer.send(text) for layer in sources]), text)

    for name in ("DEMAND", "LOAD", "KEY"):
        add(option_of(name), values.text(name), [layers["input"]])
    for name in ("WEIGHTS", "FIXED"):
        add(option_of(name), _either_name(values, name, wording), [candidates] if candidates else [])
    add("site-key", values.text("SITE_KEY") or values.text("KEY"), sites)
    add("oneway", values.text("ONEWAY"), roads)
    for name, sources in (("CAPACITY", sites), ("MIN_LOAD", sites), ("SPEED", roads)):
        text = values.text(name)
        is_number = text.lstrip("+-. ")[:1].isdigit()
        add(option_of(name), text, [layer for layer in sources if layer.find(text) or not is_number])
    label = values.text("LABEL")
    add("label", label, [layer for layer in sites if layer.find(label)] or sites)

    for layer in sites:
        layer.send_matching(_NAME_LIKE)
    for layer in (layers["input"], *sites):
        layer.send_matching(_OF_A_RESULT)
    for layer in roads:
        layer.send_matching(_OF_ROADS)
    return options


def _either_name(values: Values, name: str, wording: Wording) -> str:
    """Returns the value of a parameter that also goes by CANDIDATE_<name>."""
    alias = f"CANDIDATE_{name}"
    field, other = values.text(name), values.text(alias)
    if other and not values.given("CANDIDATES"):
        raise QgsProcessingException(f"{wording.option(alias)} needs {wording.option('CANDIDATES')}.")
    if field and other and field != other:
        raise QgsProcessingException(f"{wording.option(name)} and {wording.option(alias)} differ, "
                                     "but only the candidates can open. Clear the first.")
    return field or other
