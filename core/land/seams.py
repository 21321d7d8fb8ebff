"""Closing the hairline gaps that neighbouring polygons leave between them."""

from __future__ import annotations

from ..feedback import Feedback
from . import polygons
from .polygons import Geometry

WIDEST_GAP = 0.01
# Deeper than any error of GEOS's buffer at this scale, so that the filling stays clear of the true outline.
MARGIN = 0.001


def close_seams(area: Geometry, feedback: Feedback) -> Geometry:
    """Fill every gap narrower than WIDEST_GAP, and leave all other edges exactly where they are.

    Growing and shrinking closes the gaps but also nudges every vertex. So that result is used only deep inside, and in
    a small patch at the mouth of each gap.
    """
    if area.is_empty:
        return area
    grown = polygons.offset(area, WIDEST_GAP / 2)
    feedback.check()
    inner = polygons.offset(grown, -WIDEST_GAP / 2 - MARGIN)
    feedback.check()
    if inner.is_empty or area.contains(inner):
        return area
    mouths = polygons.to_shapes([area.boundary.intersection(inner.boundary)]).xy
    feedback.check()
    filling = [area, inner]
    if mouths.size:
        patches = polygons.union([polygons.square(mouth, 2 * WIDEST_GAP) for mouth in mouths.T], feedback)
        filling.append(polygons.areal(patches.intersection(polygons.offset(grown, -WIDEST_GAP / 2))))
    return polygons.union(filling, feedback)
