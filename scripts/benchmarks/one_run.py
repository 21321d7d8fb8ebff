"""Run one tool in a process of its own, so that its peak memory can be read."""

import json
import re
import sys
from pathlib import Path

from headless import start_qgis

from .measure import processed, timed


def resident(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


start_qgis()
before = resident("VmRSS")
seconds, result = timed(lambda: processed(sys.argv[1], **json.loads(sys.argv[2])), 1)
numbers = {name: value for name, value in result.items() if isinstance(value, (int, float))}
print(json.dumps(numbers | {"seconds": seconds, "bytes": resident("VmHWM") - before}), flush=True)
