"""Mending junctions in the lines themselves, so that afterwards streets join at shared vertices and nowhere else."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.segments import point_at
from ...geometry.shapes import Shapes
from ...support.arrays import Array, cross, norm
from ...support.feedback import Feedback
from .network import components
from .survey import Near, Survey, matches
from .vertices import Additions, with_vertices, without_repeats

# Places this close, in metres, are the same but for rounding: to the millimetre at least, and the centimetre at most.
LEAST_ROUNDING, MOST_ROUNDING = 0.001, 0.015
# Edges run together if they part by no more than rounding over this many metres.
PARALLEL_OVER = 5.0


def mend(lines: Shapes, through: Array, tolerance: float, join_crossings: bool, feedback: Feedback) -> Survey:
    """`through` has a value for each feature. No gap is snapped to a through line, and no crossing with one joined."""
    rounding = min(max(tolerance, LEAST_ROUNDING), MOST_ROUNDING)
    survey = Survey(without_repeats(lines), through, feedback)
    if join_crossings:
        survey = Survey(with_vertices(survey.lines, _at_crossings(survey)), through, feedback)
    if (welded := _welded(survey, rounding)) is not None:
        survey = Survey(welded, through, feedback)
    near = survey.near(np.arange(len(survey.z)), rounding)
    additions = [_on_lines(survey, near, rounding, join_crossings)]
    if tolerance > rounding:
        additions += _across_gaps(survey, tolerance, rounding, join_crossings)
    mended = with_vertices(survey.lines, additions)
    return survey if mended is survey.lines else Survey(mended, through, feedback)


def _at_crossings(survey: Survey) -> list[Additions]:
    own, along, other, other_along = survey.crossings()
    xy = point_at(survey.segments, own, along)
    return [survey.inside(own, along, xy), survey.inside(other, other_along, xy)]


def _welded(survey: Survey, rounding: float) -> Shapes | None:
    """With nodes that differ only by rounding moved to one place; None if there are none."""
    count = len(survey.z)
    pairs = survey.close_nodes(np.arange(count), rounding)
    if not pairs.size:
        return None
    group = components(count, *pairs)
    leader = np.unique(group, return_index=True)[1][group]
    return without_repeats(replace(survey.lines, xy=survey.nodes[:, leader[survey.node_of]]))


def _on_lines(survey: Survey, near: Near, rounding: float, join_crossings: bool) -> Additions:
    """A node that lies on another line becomes a vertex of it, if it is a street's end or the two are drawn twice."""
    index, own = survey.segments_at(near.node)
    target = near.segment[index]
    alike = survey.through[own] == survey.through[target]
    parting = np.abs(cross(survey.headings[:, own], survey.headings[:, target]))
    doubled = alike & (parting * np.minimum(survey.lengths[own], PARALLEL_OVER) <= 2 * rounding)
    crossing = join_crossings & alike & ~survey.through[own]
    # A bridge or ramp that was drawn to end on a line joins it, but not one that was only split above it.
    lands = survey.through[own] & (survey.degree[near.node[index]] == 1)

    joins = survey.is_street_tip[near.node] & ~survey.through[near.segment]
    joins[index[doubled | crossing | lands]] = True
    near = near.only(joins & (near.along > 0) & (near.along < 1))
    return survey.inside(near.segment, near.along, survey.nodes[:, near.node])


def _across_gaps(survey: Survey, tolerance: float, rounding: float, join_crossings: bool) -> list[Additions]:
    """Draw each street's end on to the streets and ends within the tolerance."""
    # Where a line ends but the street goes on, it may be a bridge that was split above a road.
    loose = np.flatnonzero(survey.is_street_tip & (join_crossings | ~survey.goes_on))
    near = survey.beside_other_streets(loose, tolerance)
    near = near.only(near.distance > rounding)
    metres = survey.lengths[near.segment]
    along = np.where(near.along * metres <= rounding, 0, np.where((1 - near.along) * metres <= rounding, 1, near.along))
    spots = point_at(survey.segments, near.segment, along)

    tips = survey.close_nodes(np.flatnonzero(survey.is_street_tip), tolerance)
    tips = tips[:, ~np.isin(tips, near.node).any(axis=0)]
    index, own = survey.segments_at(tips[0])
    tips = np.delete(tips, index[(survey.ends[:, own] == tips[1, index]).any(axis=0)], axis=1)

    nodes, targets = np.concatenate([near.node, tips[0]]), np.concatenate([spots, survey.nodes[:, tips[1]]], axis=1)
    z = np.concatenate([survey.height_at(near.segment, along), survey.z[tips[1]]])
    return [survey.inside(near.segment, along, spots), _extensions(survey, nodes, targets, z)]


def _extensions(survey: Survey, nodes: Array, targets: Array, z: Array) -> Additions:
    """Every street that ends at one of these nodes runs on to its targets, the nearest first."""
    index, tip = matches(nodes, np.where(survey.path_is_through, -1, survey.tips).ravel())
    at_end, path = np.divmod(tip, len(survey.lines.role))
    distance = norm(targets - survey.nodes[:, nodes])[index]
    order = np.where(at_end, distance, -distance)
    return Additions(path, survey.lines.start[path + at_end], order, targets[:, index], z[index])
