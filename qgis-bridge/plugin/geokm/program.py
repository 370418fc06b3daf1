"""Finds the geokm program."""

from __future__ import annotations

import contextlib
import os

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "GEOKM_PROGRAM"
SETTING_LABEL = "geokm program (file or folder)"
WHERE_TO_SET = f'Settings > Options > Processing > Providers > geokm > "{SETTING_LABEL}"'

_FILE_NAME = "geokm.exe" if os.name == "nt" else "geokm"
_BUNDLED = os.path.join(os.path.dirname(os.path.abspath(__file__)), "bin", _FILE_NAME)


def find(feedback: QgsProcessingFeedback) -> str:
    """Returns the program named by the setting, or else the plugin's own, or one on PATH or in Go's folder."""
    # Windows' "Copy as path" adds quotes.
    setting = os.path.expanduser(str(ProcessingConfig.getSetting(SETTING) or "").strip().strip('"'))
    on_path, in_go = _folders(os.environ.get("PATH", "")), _go_folders()
    places = [setting, os.path.join(setting, _FILE_NAME)] if setting else []
    chosen = _first_program(places)
    if chosen:
        return chosen
    other = _bundled() or _first_program([os.path.join(folder, _FILE_NAME) for folder in on_path + in_go])
    if not other:
        raise QgsProcessingException("\n".join([
            "The geokm program was not found. Looked in:",
            f"- the setting: {_describe(setting, places)}",
            f"- the plugin: {_describe(_BUNDLED, [_BUNDLED])}",
            f"- PATH: {os.pathsep.join(on_path) or 'empty'}",
            f"- Go's install folder: {os.pathsep.join(in_go)}",
            "Install the plugin's zip for your system, such as geokm-qgis-VERSION-windows-amd64.zip, which has the "
            "program inside. Or unpack a geokm release archive, or run `go install ./cmd/geokm` in a clone of geokm, "
            f"and give the program's place in {WHERE_TO_SET}."]))
    if setting:
        feedback.pushWarning(f"No geokm program at {_describe(setting, places)}, so {other} is used.")
    return other


def _bundled() -> str | None:
    if not os.access(_BUNDLED, os.X_OK):  # QGIS drops the run bit as it unzips
        with contextlib.suppress(OSError):
            os.chmod(_BUNDLED, 0o755)
    return _first_program([_BUNDLED])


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
