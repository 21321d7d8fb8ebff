"""Run the sections named on the command line, or all of them, and print a table for each."""

import os
import platform
import sys

import numpy as np
from headless import start_qgis

start_qgis()

from qgis.core import Qgis  # noqa: E402

from . import (  # noqa: E402
    cancel,
    capacity,
    changes,
    city,
    dozens,
    layers,
    medians,
    plans,
    recorded,
    several,
    solver,
    streets,
    thesis,
)

SECTIONS = {
    "solver": solver.beside_numpy_and_highs,
    "directions": solver.by_direction,
    "hard": solver.hard_input,
    "layers": layers.whole_tool,
    "land": layers.land,
    "scale": layers.scale,
    "thesis": thesis.experiment,
    "several": several.proofs,
    "dozens": dozens.on_the_grid,
    "records": dozens.records,
    "streets": streets.networks,
    "plans": plans.by_street,
    "shares": plans.shares,
    "medians": medians.or_library,
    "large_medians": medians.tsplib,
    "city": city.addresses,
    "candidates": city.candidates,
    "million": city.ten_times,
    "fit": recorded.beside_assess,
    "expected": city.expected_share,
    "moves": changes.moves,
    "capacity": capacity.towns,
    "capacity_optima": capacity.or_library,
    "cancel": cancel.latency,
}

if unknown := set(sys.argv[1:]) - SECTIONS.keys():
    sys.exit(f"Unknown section {', '.join(unknown)}. Choose from: {', '.join(SECTIONS)}.")
print(f"QGIS {Qgis.version()}, numpy {np.__version__}, Python {platform.python_version()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or SECTIONS:
    print(f"\n## {name}\n")
    SECTIONS[name]()
