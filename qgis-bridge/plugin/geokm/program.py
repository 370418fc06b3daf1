"""Finds the geokm program."""

from __future__ import annotations

import os

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "GEOKM_PROGRAM"
SETTING_LABEL = "geokm program (file or folder)"
WHERE_TO_SET = f'Settings > Options > Processing > Providers > geokm > "{SETTING_LABEL}"'

_FILE_NAME = "geokm.exe" if os.name == "nt" else "geokm"


def find(feedback: QgsProcessingFeedback) -> str:
    """Returns the program named by the setting, or else the first on PATH or where `go install` puts it."""
    # Windows' "Copy as path" adds quotes.
    setting = os.path.expanduser(str(ProcessingConfig.getSetting(SETTING) or "").strip().strip('"'))
    on_path, in_go = _folders(os.environ.get("PATH", "")), _go_folders()
    places = [setting, os.path.join(setting, _FILE_NAME)] if setting else []
    chosen = _first_program(places)
    if chosen:
        return chosen
    other = _first_program([os.path.join(folder, _FILE_NAME) for folder in on_path + in_go])
    if not other:
        raise QgsProcessingException("\n".join([
            "The geokm program was not found. Looked in:",
            f"- the setting: {_describe(setting, places)}",
            f"- PATH: {os.pathsep.join(on_path) or 'empty'}",
            f"- Go's install folder: {os.pathsep.join(in_go)}",
            "Unpack a geokm release archive, or run `go install ./cmd/geokm` in a clone of geokm. "
            f"Then give the program's place in {WHERE_TO_SET}."]))
    if setting:
        feedback.pushWarning(f"No geokm program at {_describe(setting, places)}, so {other} is used.")
    return other


def _first_program(paths: list[str]) -> str | None:
    return next((os.path.abspath(p) for p in paths if os.path.isfile(p) and os.access(p, os.X_OK)), None)


def _describe(setting: str, places: list[str]) -> str:
    if any(os.path.isfile(place) for place in places):
        return f"{setting} (the file is there, but has no permission to run)"
    return setting or "not set"


def _folders(listed: str) -> list[str]:
    # A relative entry would run whatever lies in the current folder.
    return [folder for folder in listed.split(os.pathsep) if os.path.isabs(folder)]


def _go_folders() -> list[str]:
    roots = _folders(os.environ.get("GOPATH", "")) + [os.path.join(os.path.expanduser("~"), "go")]
    return list(dict.fromkeys(_folders(os.environ.get("GOBIN", "")) + [os.path.join(root, "bin") for root in roots]))
