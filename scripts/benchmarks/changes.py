"""Moving, closing and comparing Porto Alegre's clinics."""

from . import city, plans
from .measure import agree, has_data, header, processed, ratio, ratio_header, timed

TOOL, CLINICS = "minimax:movefacilities", plans.CITY + "clinics"


def moves():
    if not has_data():
        return
    header("Question", "Found", "Bound", "Gap", "Time", "Memory", "Goal")
    today = plans.porto_alegre() | {"PEOPLE_FIELD": "population", "EXISTING": CLINICS}
    two = today | {"CLOSE": 2, "COUNT": 2, "CANDIDATES": plans.CITY + "schools"}
    for work, question, figure, bound, known in (
        ("Close three", today | {"CLOSE": 3, "COUNT": 0, "COST_LIMIT": 4}, "SERVED", "SERVED_BOUND", 577_705 / 8115.82),
        ("Move two to schools", two | {"COST_LIMIT": 4}, "SERVED", "SERVED_BOUND", 715_590 / 8115.82),
        ("The same for the worst trip", two, "COST", "LOWER_BOUND", 11.264),
    ):
        city.measured(
            work, TOOL, question, figure, bound, f"{known:.3f}", lambda a, b, k=known: a == b and abs(a / k - 1) < 1e-3
        )
    anywhere = city.by_street(1) | {"EXISTING": CLINICS, "CLOSE": 2, "COUNT": 2, "COST_LIMIT": 4}
    city.measured(
        "Move two anywhere, 100,000 addresses",
        TOOL,
        anywhere,
        "SERVED",
        "SERVED_BOUND",
        "3%",
        lambda a, b: b <= 1.03 * a,
    )

    print()
    ratio_header()
    given = city.by_street(1) | {"COST_LIMIT": 4}
    others = [f"{plans.CITY}schools|subset=fid % 12 = {each}" for each in range(4)]
    ours, compared = timed(lambda: processed("minimax:compareplans", **given, PLANS=[CLINICS, *others]), 2)
    theirs, assessed = timed(lambda: processed("minimax:assessfacilities", **given, EXISTING=CLINICS, MEASURE=1), 2)
    agree(next(compared["OUTPUT"].getFeatures())["served"], assessed["SERVED"])
    ratio("Five plans, 100,000 addresses", ours, "One Assess", theirs, at_most=2)
