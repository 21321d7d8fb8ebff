"""Run as a program, it ends the process whose id it is given as soon as its own input ends.

The system closes that input when QGIS ends, even by a crash. The solver cannot watch for that itself, since HiGHS in
scipy 1.10 holds up every other thread.
"""

import os
import signal
import sys


def watch(process_id: int) -> None:
    try:
        sys.stdin.buffer.read()
    finally:
        # Windows has no SIGKILL, and its SIGTERM cannot be ignored either.
        os.kill(process_id, getattr(signal, "SIGKILL", signal.SIGTERM))


if __name__ == "__main__":
    watch(int(sys.argv[1]))
