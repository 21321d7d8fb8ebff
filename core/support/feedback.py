"""The one channel through which the core talks to whoever called it."""

from __future__ import annotations

from collections.abc import Callable

from .errors import CancelledError


class Feedback:
    """Silent by itself; each front door overrides the methods that it can show."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.unused: list[str] = []
        self.details: list[str] = []
        self._asides: set[str] = set()
        self._tallies: list[Callable[[], None]] = []

    def warn(self, message: str, first: bool = False) -> None:
        """`first` puts it at the head of a report's warnings."""
        if message not in self.warnings:
            self.warnings.insert(0 if first else len(self.warnings), message)
            self.show_warning(message)

    def warn_aside(self, message: str) -> None:
        """Of something that a report leaves out, having no need of it or its own words for it."""
        self._asides.add(message)
        self.warn(message)

    def warn_of_unused(self, message: str) -> None:
        """A report lists these after its assumptions."""
        self.unused += [message] * (message not in self.unused)
        self.warn_aside(message)

    def warn_of_detail(self, message: str) -> None:
        """Of something that was put right. A report has it among its assumptions, and not on its first page."""
        self.details += [message] * (message not in self.details)
        self.warn_aside(message)

    def doubts(self) -> list[str]:
        return [message for message in self.summary() if message not in self._asides]

    def before_summary(self, tally: Callable[[], None]) -> None:
        """Hold back a warning whose count is known only when the solving is done."""
        self._tallies.append(tally)

    def summary(self) -> list[str]:
        """Give the warnings that were held back, and return them all."""
        while self._tallies:
            self._tallies.pop(0)()
        return self.warnings

    def check(self) -> None:
        """Long loops call this often, so that Cancel is heard."""
        if self.cancelled():
            raise CancelledError

    def show_warning(self, message: str) -> None:
        """Show a warning that has not been given before."""

    def info(self, message: str) -> None:
        """Add a line to the log."""

    def progress(self, fraction: float, status: str = "") -> None:
        """Show how far the solving stage has come, from 0 to 1."""

    def cancelled(self) -> bool:
        return False


class Muted(Feedback):
    """For a side question, whose doubts are not the user's. Cancel is still heard."""

    def __init__(self, feedback: Feedback) -> None:
        super().__init__()
        self._feedback = feedback

    def cancelled(self) -> bool:
        return self._feedback.cancelled()
