"""Runs `geokm bridge` and speaks its protocol (docs/bridge.md)."""

from __future__ import annotations

import collections
import contextlib
import json
import queue
import subprocess
import threading
import time
from typing import IO, Any, Callable, Dict, Iterator, cast

from qgis.core import QgsProcessingException

from .program import WHERE_TO_SET
from .progress import Progress

Json = Dict[str, Any]

PROTOCOL = 1
_HELLO_SECONDS = 30  # a virus scanner can hold up a first start
_POLL_SECONDS = 0.05
_STAGES = {"read": "Checking the layers", "search": "Searching", "bound": "Proving the gap",
           "cost": "Costing the plan", "write": "Receiving the plan"}


class Refusal(Exception):
    """geokm's own error for a request, in the words of the command line."""


class Bridge:
    """One child process, which ends with the `with` block."""

    def __init__(self, program: str) -> None:
        self._program = program
        try:
            self._child = subprocess.Popen(
                [program, "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                bufsize=1 << 16, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
        except OSError as error:
            raise self._unusable(f"could not be started ({error.strerror})") from None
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
            raise self._unusable("did not answer as geokm does" + self._last_words()) from None
        if protocol != PROTOCOL:
            raise self._unusable(f"is version {version} and speaks protocol {protocol}, "
                                 f"but this plugin speaks protocol {PROTOCOL}")
        return version

    def call(self, method: str, options: Json, layers: dict[str, list[str]], progress: Progress,
             decode: Callable[[Json], object] | None = None) -> Json:
        """Returns a request's result. Each layer is a list of GeoJSON features; `decode` is json's object hook."""
        self._start(self._send, _request(method, options, layers))
        stage = None
        while line := self._next_line(progress):
            try:
                message = json.loads(line, object_hook=decode)
            except ValueError:
                break
            if "result" in message:
                return cast(Json, message["result"])
            if "error" in message:
                raise Refusal(message["error"]["message"])
            report = message["progress"]
            if report["stage"] != stage:
                stage = report["stage"]
                progress.feedback.setProgressText(_STAGES.get(stage, stage))
            progress.report(report["fraction"])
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

    def _unusable(self, why: str) -> QgsProcessingException:
        return QgsProcessingException(
            f"{self._program} {why}.\nInstall the geokm release that matches this plugin and this computer, "
            f"and give its place in {WHERE_TO_SET}.")


def _request(method: str, options: Json, layers: dict[str, list[str]]) -> Iterator[str]:
    """Yields the request's line in pieces, so that a large layer is never held twice."""
    members = [f"{json.dumps(name)}:{json.dumps(value)}" for name, value in options.items()]
    yield f'{{"id":"{method}","method":"{method}","params":{{' + ",".join(members)
    comma = "," if members else ""
    for name, features in layers.items():
        yield f'{comma}"{name}":{{"type":"FeatureCollection","features":['
        for start in range(0, len(features), 10000):
            yield ("," if start else "") + ",".join(features[start:start + 10000])
        yield "]}"
        comma = ","
    yield "}}\n"
