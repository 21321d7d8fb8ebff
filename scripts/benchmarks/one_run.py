"""Run one tool in a process of its own, so that its peak memory can be read."""

import json
import re
import sys
from pathlib import Path

from headless import start_qgis

from .measure import processed, timed


def resident(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def noting_seconds(solve):
    def noted(*arguments, **keywords):
        seconds, solution = timed(lambda: solve(*arguments, **keywords), 1)
        searches.append((seconds, solution.bound))
        return solution

    return noted


start_qgis()
from rectilinear_minimax.core.plans import Goal  # noqa: E402

searches = []
Goal.solve = noting_seconds(Goal.solve)
before = resident("VmRSS")
seconds, result = timed(lambda: processed(sys.argv[1], **json.loads(sys.argv[2])), 1)
numbers = {name: value for name, value in result.items() if isinstance(value, (int, float))}
if searches:
    # Of the goal's first objective. For the fewest facilities, only the log and the report give it.
    numbers["bound"] = searches[0][1]
print(
    json.dumps(
        numbers | {"seconds": seconds, "search": sum(each for each, _ in searches), "bytes": resident("VmHWM") - before}
    ),
    flush=True,
)
