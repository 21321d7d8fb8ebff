"""How long a run can go without looking at the Cancel button."""

import contextlib
import time

import numpy as np
from qgis.core import QgsProcessingException

from rectilinear_minimax.algorithms.feedback import ProcessingFeedback
from rectilinear_minimax.core.geometry.shapes import SHELL

from . import city, files, layers, streets
from .measure import TEMPORARY, duration, has_data, header, processed, row, verdict

# Each run is cancelled after this many seconds, if it has not ended.
LONGEST = 50


def longest_silence(tool, **parameters):
    looks, original = [time.perf_counter()], ProcessingFeedback.cancelled
    ProcessingFeedback.cancelled = lambda _: looks.append(time.perf_counter()) or looks[-1] - looks[0] > LONGEST
    # Kept until the clock has stopped: freeing a large temporary layer is the caller's work, after the run.
    kept = []
    with contextlib.suppress(QgsProcessingException):
        kept.append(processed(f"minimax:{tool}", **parameters))
    ProcessingFeedback.cancelled = original
    return np.diff([*looks, time.perf_counter()]).max()


def assessed(copies):
    table = city.address_table()[::10_000]
    existing = files.points("ten_addresses", np.array([table["x"], table["y"]]), 31982)
    outputs = dict.fromkeys(("CATCHMENTS", "REACH", "DEMAND", "REPORT"), TEMPORARY)
    return city.by_street(copies) | {"EXISTING": existing, "MEASURE": 1} | outputs


def latency():
    million, town, few = (layers.town(count, f"town{count}")[2] for count in (10**6, 10**5, 20_000))
    village = layers.town(1000, "village")[2]
    parcels, buildings = (
        files.paths(name, SHELL, rings) for name, rings in zip(("parcels", "buildings"), layers.plots())
    )
    runs = {
        "10⁶ points, with every output": (
            "locatefacility",
            {"INPUT": million, "DEMAND": TEMPORARY, "REPORT": TEMPORARY},
        ),
        "The T-transformation on 20,000 points": ("locatefacility", {"INPUT": few, "METHOD": 4}),
        "10⁵ parcels that tile the town": ("locatefacility", {"INPUT": town, "OBSTACLES": parcels}),
        "10⁵ buildings, with a zone": ("locatefacility", {"INPUT": town, "OBSTACLES": buildings, "ZONE": TEMPORARY}),
        "10⁶ street edges": ("locateonstreets", {"INPUT": town, "STREETS": streets.lattice()}),
        "12 facilities for 20,000 points": ("locatefacilities", {"INPUT": few, "COUNT": 12}),
        "5 facilities among 10⁵ buildings": ("locatefacilities", {"INPUT": few, "COUNT": 5, "OBSTACLES": buildings}),
        "12 facilities for 90% of 1,000 points": ("locatefacilities", {"INPUT": village, "COUNT": 12, "SHARE": 90}),
    }
    if has_data():
        for copies, size in ((1, "10⁵"), (10, "10⁶")):
            homes = city.by_street(copies) | {"COUNT": 10}
            runs[f"10 for 90% of {size} addresses, by street"] = ("locateonstreets", homes | {"SHARE": 90})
            runs[f"The lowest mean for {size} addresses"] = ("locateonstreets", homes | {"GOAL": 4})
            # The searches above are cancelled before they write anything.
            runs[f"Assess {size} addresses, with catchments"] = ("assessfacilities", assessed(copies))
    header("Run", "Longest wait for Cancel", "Goal")
    for name, (tool, parameters) in runs.items():
        seconds = longest_silence(tool, **parameters)
        row(name, duration(seconds), verdict("1 s", seconds <= 1))
