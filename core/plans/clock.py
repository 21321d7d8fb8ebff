"""The time limit."""

from __future__ import annotations

from time import monotonic

from ..support.feedback import Feedback


class OutOfTimeError(Exception):
    pass


class Clock:
    def __init__(self, seconds: float, feedback: Feedback, is_strict: bool = False) -> None:
        """A strict clock gives no stage any more time."""
        self._is_strict = is_strict
        self._seconds, self._end, self.feedback = seconds, monotonic() + seconds, feedback

    def spare(self) -> float:
        return max(self._end - monotonic(), 0.0)

    def left(self) -> float:
        """The seconds left. Raises if there are none, or if the run was cancelled."""
        self.feedback.check()
        if (seconds := self._end - monotonic()) <= 0:
            raise OutOfTimeError
        return seconds

    def with_at_least(self, seconds: float) -> Clock:
        """For a short stage that the answer should not be without."""
        return self if self._is_strict or self.spare() >= seconds else Clock(seconds, self.feedback)

    def show(self, status: str) -> None:
        """With the time used as the progress."""
        self.feedback.progress(1 - self.spare() / self._seconds if 0 < self._seconds < float("inf") else 0, status)
