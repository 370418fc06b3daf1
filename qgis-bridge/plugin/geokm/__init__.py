"""The geokm plugin: a Processing provider that runs the geokm program."""

from __future__ import annotations

from .plugin import Plugin


def classFactory(iface: object) -> Plugin:
    return Plugin()
