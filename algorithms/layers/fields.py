"""The fields of the output layers."""

from __future__ import annotations

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.support.text import tr


def new_field(name: str, kind: type) -> QgsField:
    if Qgis.QGIS_VERSION_INT >= 33800:
        types = {int: QMetaType.Type.LongLong, float: QMetaType.Type.Double, str: QMetaType.Type.QString}
    else:
        types = {int: QVariant.LongLong, float: QVariant.Double, str: QVariant.String}  # noqa: QGS402
    return QgsField(name, types[kind])


def is_map(field: QgsField) -> bool:
    if Qgis.QGIS_VERSION_INT >= 33800:
        return bool(field.type() == QMetaType.Type.QVariantMap)
    return bool(field.type() == QVariant.Map)  # noqa: QGS402


def alias(output: str, name: str, unit: str) -> str:
    """`unit` is that of the costs."""
    own = {
        ("CURVE", "bound"): tr("Bound ({unit}, or % for the most people)", unit=unit),
        ("CURVE", "cost"): tr("Cost ({unit})", unit=unit),
        ("CURVE", "mean"): tr("Mean trip ({unit})", unit=unit),
        ("CURVE", "served"): tr("People within the standard (%)"),
        ("CLOSED", "mm_people"): tr("People served today"),
        ("DISTRICTS", "cost"): tr("Cost ({unit})", unit=unit),
        ("DISTRICTS", "people"): tr("People"),
        ("DISTRICTS", "served"): tr("People within the standard (%)"),
        ("LINES", "cost"): tr("Trip ({unit})", unit=unit),
        ("LINES", "people"): tr("People"),
        ("PROBLEMS", "length_m"): tr("Street cut off (m)"),
        ("REACH", "cost"): tr("Cost to the far end ({unit})", unit=unit.rpartition(" ")[2]),
        ("ROUTES", "cost"): tr("Cost ({unit})", unit=unit),
        ("SITES", "mm_cost"): tr("Worst trip ({unit})", unit=unit),
        ("SITES", "mm_site"): tr("Facility"),
        ("STEPS", "cost"): tr("Cost ({unit})", unit=unit),
    }
    if name.startswith("mm_cost_"):
        return tr("Cost in plan {number} ({unit})", number=name.removeprefix("mm_cost_"), unit=unit)
    return own.get((output, name)) or (f"{_costs()[name]} ({unit})" if name in _costs() else _others()[name])


def _costs() -> dict[str, str]:
    return {
        "cost": tr("Worst trip"),
        "grid_cost": tr("Worst trip from the grid’s site"),
        "limit": tr("Worst trip at most"),
        "mean": tr("Mean trip"),
        "mm_turnout": tr("Own delay"),
        "mm_today": tr("Cost today"),
        "worst": tr("Worst trip"),
        "mean_cost": tr("Mean trip"),
        "mm_closed": tr("Cost if it closed"),
        "mm_cost": tr("Cost"),
        "mm_mean": tr("Mean cost"),
    }


def _others() -> dict[str, str]:
    return {
        "best": tr("Best"),
        "better": tr("People better off"),
        "worse": tr("People worse off"),
        "district": tr("District"),
        "facilities": tr("Facilities"),
        "plan": tr("Plan"),
        "mm_lost": tr("People lost if it closed"),
        "candidate": tr("Candidate id"),
        "capacity": tr("Capacity"),
        "mm_cause": tr("Why they have no place"),
        "mm_unplaced": tr("People without a place"),
        "closed": tr("Closed"),
        "count": tr("New facilities"),
        "demand": tr("Demand feature id"),
        "detour_m": tr("Way round (m)"),
        "existing": tr("Existing"),
        "facility": tr("Facility"),
        "first": tr("First feature id"),
        "group": tr("Group"),
        "kind": tr("Kind"),
        "length_m": tr("Length (m)"),
        "mm_allowed": tr("Permitted"),
        "mm_barrier": tr("Cannot be crossed on foot"),
        "mm_binds": tr("Sets the cost"),
        "mm_calls": tr("Recorded trips that it is fitted to"),
        "mm_chance": tr("Chance of a trip within the standard"),
        "mm_delay": tr("Added to every trip (min)"),
        "mm_dir": tr("Direction"),
        "mm_dist_m": tr("Distance (m)"),
        "mm_excess": tr("Above the optimum (%)"),
        "mm_from_lv": tr("Level of the start"),
        "mm_group": tr("Group"),
        "mm_id": tr("Id in the input"),
        "mm_kmh": tr("Speed (km/h)"),
        "mm_mode": tr("Travel mode"),
        "mm_offkmh": tr("Speed to and from the street (km/h)"),
        "mm_part": tr("Part of the network"),
        "mm_people": tr("People served"),
        "mm_private": tr("Only for the places on it"),
        "mm_rank": tr("Rank"),
        "mm_ratio": tr("Recorded ÷ typical trip"),
        "mm_served": tr("People within the standard (%)"),
        "mm_site": tr("Served by facility"),
        "mm_spread": tr("Nine in ten are within this × the typical trip"),
        "mm_through": tr("Through line"),
        "mm_to_lv": tr("Level of the end"),
        "mm_walk_m": tr("Walk to the street (m)"),
        "mm_within": tr("Within the standard"),
        "mm_worst": tr("Worst-served feature id"),
        "people": tr("People served"),
        "piece": tr("Piece"),
        "points": tr("Feature ids"),
        "proven": tr("Proven best for the goal"),
        "ride_from": tr("Share of the line before the street"),
        "ride_to": tr("Share of the line until the last walk"),
        "second": tr("Second feature id"),
        "served": tr("Demand points served"),
        "side": tr("Dominating side"),
        "sides": tr("Sides"),
        "step": tr("Step"),
        "walk_m": tr("Walks (m)"),
        "x": tr("X of the lowest cost"),
        "y": tr("Y of the lowest cost"),
    }
