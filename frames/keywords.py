"""What each keyword of `geo` means, said once and shown by `help()` on every function that has it."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

MEANINGS = {
    "demand": "The places to serve: points, multipoints or polygons. For a fit, the past calls.",
    "weight_field": "The column that multiplies distance. It does not count people.",
    "direction_fields": "Four columns that multiply travel from the site along the bearing, right, back and left.",
    "weight": "Short for weight_field.",
    "response_field": "The column that is added to each trip, in the cost unit.",
    "response": "Short for response_field.",
    "group_field": "One facility for each value of this column.",
    "group": "Short for group_field.",
    "obstacles": "Land that cannot be built on. Lines and points need a clearance.",
    "allowed": "Polygons that a site must be in or on.",
    "streets": "Street centre lines. With no bearing given, the grid is fitted to them.",
    "candidates": "Sites on offer: points or parcels.",
    "existing": "Facilities that stay.",
    "grid_bearing": "The direction of the streets, in degrees clockwise from true north.",
    "cost_unit": "metres, kilometres, feet, miles or minutes.",
    "speed": "km/h, for minutes.",
    "clearance": "Metres to keep from the obstacles.",
    "cross_factor": "How many times slower travel across the bearing is.",
    "boundary": "Of the obstacles: straight or quadratic.",
    "corner_angle": "With arcs, a vertex that turns by more degrees than this stays a corner.",
    "working_crs": "A projected CRS to measure in, in any form that pyproj accepts.",
    "method": "automatic, equipolygon_dual, equipolygon_primal, dual_simplex or t_transformation.",
    "tolerance": "The zone's limit, in percent above the optimum.",
    "cost_limit": "A standard to meet, in the cost unit.",
    "count": "The number of new facilities.",
    "people_field": "The column of people, calls or deliveries. It never multiplies distance.",
    "share": "The percentage of people who must be served.",
    "goal": "automatic, lowest_cost, fewest, most_people or lowest_mean.",
    "curve": "Work out the result's `curve` at once, and chart it in the report.",
    "time_limit": "Seconds for the search.",
    "measure": "grid or streets.",
    "speed_field": "The streets' column of speeds.",
    "speed_unit": "Of bare numbers in the speed column: kmh or mph.",
    "travel_mode": "every_line, or by OpenStreetMap's attributes: driving, cycling, walking or emergency.",
    "trip_direction": "from_facility or to_facility.",
    "off_network": "For demand that is cut off or beyond max_walk: walk, leave_out or stop.",
    "max_walk": "Metres from a street beyond which demand is off the network.",
    "direction_field": "The streets' column of directions.",
    "value_forward": "The direction of a line that runs one way, as drawn.",
    "value_backward": "The direction of a line that runs one way, against how it is drawn.",
    "value_both": "The direction of a two-way line.",
    "default_direction": "For any other value: forward, backward or both.",
    "through_field": "The column that is true on lines which nobody can join or build on.",
    "minutes_field": "The streets' column of the time to travel each line, in place of a speed.",
    "from_level_field": "The column with the level of each line's first vertex. Ends join only on the same level.",
    "to_level_field": "The column with the level of each line's last vertex.",
    "join_crossings": "Join streets wherever they cross.",
    "snap_tolerance": "Metres within which a street's end joins another street.",
    "delay": "Added to every trip from a facility, in the cost unit. No weight multiplies it.",
    "delay_field": "The column of `existing` or `candidates` that gives a facility its own delay instead.",
    "due": "2 or 3 judges each point by its second or third facility to arrive.",
    "time_field": "The column of how long each trip took: numbers, text such as 00:04:31, times or timedeltas.",
    "time_unit": "Of bare numbers in that column: minutes or seconds.",
    "close": "How many of `existing` close.",
    "may_close": "Which of `existing` may close: a mask, or the name of a column that is one.",
    "district_field": "The column of districts, for the result's `districts`.",
    "plans": "Two or more frames of facilities, the first being the base: a list, or a dict by their names.",
    "capacity": "The people that a facility can take, if it has no figure of its own.",
    "capacity_field": "The column of `existing` or `candidates` that gives a facility its own capacity.",
    "split": "Whether one feature's people may go to different facilities.",
    "title": "The heading of the report.",
    "report": "Put the HTML page in the result's `report`.",
}


def explained(function: Function) -> Function:
    lines = [f"    {name}: {MEANINGS[name]}" for name in inspect.signature(function).parameters]
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Args:", *lines])
    return function
