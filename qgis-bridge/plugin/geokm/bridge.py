"""Runs `geokm bridge` and speaks its protocol (docs/bridge.md)."""

from __future__ import annotations

import collections
import contextlib
import json
import queue
import subprocess
import threading
import time
from typing import IO, Any, Callable, Dict, Iterator, NamedTuple, cast

from qgis.core import QgsProcessingException

from .figures import percent_up
from .program import WHERE_TO_SET
from .progress import Progress

Json = Dict[str, Any]

PROTOCOL = 1
_HELLO_SECONDS = 30  # a virus scanner can hold up a first start
_POLL_SECONDS = 0.05
_GAP_SECONDS = 2  # between reports of the gap, as each adds a line to the log
_STAGES = {"read": "Checking the layers", "roads": "Preparing the roads", "search": "Searching",
           "bound": "Proving the gap", "cost": "Costing the plan", "write": "Receiving the plan"}


class Collection(NamedTuple):
    """A layer for geokm: GeoJSON features and, if they are a stored plan, its summary as JSON."""

    features: list[str]
    summary: str = ""


class Refusal(Exception):
    """geokm's own error for a request."""

    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.parts: list[Json] = error.get("parts") or [{"text": error["message"]}]


class Bridge:
    """One child process, which ends with the `with` block."""

    def __init__(self, program: str) -> None:
        self._program = program
        try:
            self._child = subprocess.Popen(
                [program, "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                bufsize=1 << 16, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
        except OSError as error:
            raise self.unusable(f"could not be started ({error.strerror})") from None
        self._lines: queue.Queue[bytes] = queue.Queue()
        self._complaints: collections.deque[bytes] = collections.deque(maxlen=10)
        # Pipes block, and cannot be polled on Windows, so threads serve them and this one stays free for Cancel.
        self._threads: list[threading.Thread] = []
        self._start(self._listen, self._child.stdout, self._lines.put)
        self._start(self._listen, self._child.stderr, self._complaints.append)

    def __enter__(self) -> Bridge:
        return self

    def __exit__(self, *exception: object) -> None:
        # Layers travel through the pipes, so the child has no file of the user's to tidy up.
        self._child.kill()
        self._child.wait()
        for thread in self._threads:
            thread.join(1)
        with contextlib.suppress(OSError):
            cast(IO[bytes], self._child.stdin).close()

    def hello(self, progress: Progress) -> str:
        """Checks the protocol and returns the program's version."""
        self._start(self._send, _request("hello", {}, {}))
        try:
            result = json.loads(self._next_line(progress, time.monotonic() + _HELLO_SECONDS))["result"]
            protocol, version = result["protocol"], str(result["version"])
        except (ValueError, KeyError, TypeError):
            raise self.unusable("did not answer as geokm does" + self._last_words()) from None
        if protocol != PROTOCOL:
            raise self.unusable(f"is version {version} and speaks protocol {protocol}, "
                                f"but this plugin speaks protocol {PROTOCOL}")
        return version

    def call(self, method: str, options: Json, layers: dict[str, Collection], progress: Progress,
             decode: Callable[[Json], object] | None = None) -> Json:
        """Returns the answer, with its result and any warnings. `decode` is json's object hook."""
        self._start(self._send, _request(method, options, layers))
        status = _Status(progress)
        while line := self._next_line(progress):
            try:
                message = json.loads(line, object_hook=decode)
            except ValueError:
                break
            if "result" in message:
                return cast(Json, message)
            if "error" in message:
                raise Refusal(message["error"])
            status.show(message["progress"])
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        raise QgsProcessingException(f"geokm ended without an answer (status {self._child.returncode})"
                                     f"{self._last_words()}. It may have run out of memory.")

    def _next_line(self, progress: Progress, deadline: float = float("inf")) -> bytes:
        """Returns nothing at the end of the output or at the deadline."""
        while time.monotonic() < deadline:
            progress.check()
            with contextlib.suppress(queue.Empty):
                return self._lines.get(timeout=_POLL_SECONDS)
        return b""

    def _start(self, job: Callable[..., None], *arguments: object) -> None:
        self._threads.append(threading.Thread(target=job, args=arguments, daemon=True))
        self._threads[-1].start()

    @staticmethod
    def _listen(stream: IO[bytes], deliver: Callable[[bytes], None]) -> None:
        with stream:
            for line in stream:
                deliver(line)
        deliver(b"")

    def _send(self, pieces: Iterator[str]) -> None:
        stdin = cast(IO[bytes], self._child.stdin)
        with contextlib.suppress(OSError, ValueError):  # the child has ended, which the reading side reports
            for piece in pieces:
                stdin.write(piece.encode())
            stdin.flush()

    def _last_words(self) -> str:
        self._threads[1].join(0.5)
        words = b"".join(self._complaints.copy()).decode(errors="replace").strip()
        return f": {words}" if words else ""

    def unusable(self, why: str) -> QgsProcessingException:
        return QgsProcessingException(
            f"{self._program} {why}.\nInstall the geokm release that matches this plugin and this computer, "
            f"and give its place in {WHERE_TO_SET}.")


class _Status:
    """Shows geokm's progress: the stage, and the gap that is proven so far."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._stage = ""
        self._text = ""
        self._next_gap = 0.0

    def show(self, report: Json) -> None:
        stage, gap = report["stage"], report.get("gap")
        text = _STAGES.get(stage, stage) + (f": within {percent_up(gap)} of the best possible, so far" if gap else "")
        if text != self._text and (stage != self._stage or gap and time.monotonic() >= self._next_gap):
            self._progress.feedback.setProgressText(text)
            self._stage, self._text = stage, text
            self._next_gap = time.monotonic() + (_GAP_SECONDS if gap else 0)
        self._progress.report(report["fraction"])


def _request(method: str, options: Json, layers: dict[str, Collection]) -> Iterator[str]:
    """Yields the request's line in pieces, so that a large layer is never held twice."""
    members = [f"{json.dumps(name)}:{json.dumps(value)}" for name, value in options.items()]
    yield f'{{"id":"{method}","method":"{method}","params":{{' + ",".join(members)
    comma = "," if members else ""
    for name, (features, summary) in layers.items():
        yield f'{comma}"{name}":{{"type":"FeatureCollection",' + (f'"geokm":{summary},' if summary else "")
        yield '"features":['
        for start in range(0, len(features), 10000):
            yield ("," if start else "") + ",".join(features[start:start + 10000])
        yield "]}"
        comma = ","
    yield "}}\n"
