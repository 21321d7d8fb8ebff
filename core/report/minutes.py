"""Where a report's minutes come from."""

from __future__ import annotations

from ..inputs.prepared import prepared_fields
from ..inputs.study import Study
from ..support.text import number, tr


def origin(study: Study) -> str:
    """Empty if costs are not in minutes."""
    if study.settings.cost_unit != "minutes":
        return ""
    streets = study.inputs.streets
    if study.roads is None and streets and "mm_spread" in prepared_fields(streets.columns):
        return tr(
            "Minutes on the grid come from an assumed speed, and not from the streets' fit to recorded trips: real "
            "trips vary, so the real share reached in time will be lower, which measuring along the streets corrects."
        )
    if (fit := study.trip_fit) is None:
        return tr(
            "These minutes come from assumed speeds: real trips vary, so the real share reached in time will be lower, "
            "which the tool 'Fit to recorded trips' corrects from your own records."
        )
    records = tr("{count:,.0f} recorded trips", count=fit.calls) if fit.calls else tr("recorded trips")
    told = tr("These minutes are fitted to {records}.", records=records)
    if fit.spread == 1:
        return told
    return tr(
        "{told} A place's trip is its typical one, and one trip in ten takes over {spread} times as long, so each "
        "share is the one to expect of real trips.",
        told=told,
        spread=number(round(fit.spread, 2)),
    )
