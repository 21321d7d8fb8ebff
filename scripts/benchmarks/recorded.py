"""Fitting to recorded trips."""

import numpy as np

from . import city, files, plans
from .measure import TEMPORARY, agree, has_data, processed, ratio, ratio_header, timed


def beside_assess():
    """The addresses are the calls, with times that are made up from their trips."""
    if not has_data():
        return
    given = city.by_street(1) | {"EXISTING": plans.CITY + "clinics"}
    found = processed("minimax:assessfacilities", **given, MEASURE=1, DEMAND=TEMPORARY)["DEMAND"]
    x, y, own = np.transpose([(*each.geometry().asPoint(), each["mm_cost"]) for each in found.getFeatures()])
    minutes = (1.4 + 0.62 * own) * 1.83 ** (np.random.default_rng(0).normal(size=len(own)) / 1.28155)
    given = given | {"INPUT": files.points("calls", np.array([x, y]), 31982, t=minutes), "PEOPLE_FIELD": None}
    ratio_header()
    for work, outputs in (
        ("100,000 calls", {}),
        ("With the calls and the report", {"DEMAND": TEMPORARY, "REPORT": TEMPORARY}),
    ):
        ours, fit = timed(lambda o=outputs: processed("minimax:fittrips", **given, **o, TIME_FIELD="t"), 2)
        agree(fit["FACTOR"], 0.62, 0.05)
        theirs, _ = timed(lambda o=outputs: processed("minimax:assessfacilities", **given, **o, MEASURE=1), 2)
        ratio(work, ours, "Assess", theirs, at_most=2)
