"""One stretch of the progress bar, and the place where Cancel is noticed."""

from __future__ import annotations

from typing import Iterable, Iterator, TypeVar

from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

T = TypeVar("T")


class Progress:
    def __init__(self, feedback: QgsProcessingFeedback, start: float, end: float) -> None:
        self.feedback = feedback
        self._start = start
        self._span = end - start

    def check(self) -> None:
        if QgsApplication.platform() == "qgis_process":  # which sees Ctrl-C only while it handles events
            QgsApplication.processEvents()
        if self.feedback.isCanceled():
            raise QgsProcessingException("The run was cancelled.")

    def report(self, fraction: float) -> None:
        percent = self._start + self._span * min(fraction, 1)
        if percent > self.feedback.progress():
            self.feedback.setProgress(percent)
        self.check()

    def part(self, index: int, count: int) -> Progress:
        step = self._span / count
        return Progress(self.feedback, self._start + index * step, self._start + (index + 1) * step)

    def over(self, items: Iterable[T], count: int) -> Iterator[T]:
        """Yields the items and moves the bar. A count below 1 is unknown."""
        every = max(1, min(count // 100, 1000))
        for done, item in enumerate(items):
            if done % every == 0:
                self.report(done / count if count > 0 else 0)
            yield item
        self.report(1)
