"""HiGHS in a process of its own, which can be ended at any moment, and which ends with this one."""

from __future__ import annotations

import contextlib
import os
import subprocess  # nosec B404: it starts only Python, on files of this plugin.
import sys
from pathlib import Path

from ....support.text import tr
from . import solver, watchdog
from .solver import Message


class NoProcessError(Exception):
    """The process could not be started, or has ended."""


class SolverProcess:
    def __init__(self) -> None:
        self._python = _own_python()
        self._solver = self._start(solver.__file__)
        try:
            self._watchdog = self._start(watchdog.__file__, str(self._solver.pid))
        except NoProcessError:
            _end(self._solver)
            raise

    def solve(self, problem: Message) -> Message:
        with contextlib.suppress(OSError, EOFError, ValueError):
            if self._solver.stdin and self._solver.stdout:
                solver.send(problem, self._solver.stdin)
                return solver.receive(self._solver.stdout)
        raise NoProcessError(tr("{python} stopped without an answer", python=self._python))

    def end(self) -> None:
        # The watchdog goes first, since the solver's id is free for another process once it has ended.
        _end(self._watchdog)
        _end(self._solver)

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        try:
            return subprocess.Popen(  # nosec B603: there is no shell, and nothing of the user's in the command.
                [self._python, "-B", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(str(folder) for folder in sys.path if folder)},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise NoProcessError(str(error)) from error


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        if pipe:
            with contextlib.suppress(OSError):
                pipe.close()


def _own_python() -> str:
    """The Python that belongs to the standard library in use, since only it can load this one's numpy.

    In QGIS, `sys.executable` is the first python3 on PATH, or on Windows and macOS QGIS itself. So it comes last.
    """
    prefix, running = Path(sys.base_exec_prefix), Path(sys.executable or "")
    name = f"python{sys.version_info.major}.{sys.version_info.minor}"
    # The macOS apps keep theirs beside QGIS, or in a folder there.
    in_app = running.parent / name, running.parent / "bin" / name
    for path in (prefix / "python.exe", prefix / "bin" / name, *in_app, running):
        if path.is_absolute() and path.name.lower().startswith("python") and path.is_file():
            return str(path)
    raise NoProcessError(tr("{python} was not found", python=name))
