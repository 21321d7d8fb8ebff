"""All the constraints on a site, together."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..envelope import Envelope
from ..errors import MinimaxError, NoSiteError
from ..feedback import Feedback
from ..grid import Box, Grid
from ..segments import Segments, clip
from ..text import number, tr
from . import clearance, polygons
from .arcs import Outline
from .areas import Areas
from .seams import WIDEST_GAP
from .view import View

# A view reaches this many metres past its window, so that the edges made by cutting it out are never the best.
PADDING = 1.0
MOST_LANDMARKS = 20_000


@dataclass(frozen=True, eq=False)
class Land:
    grid: Grid
    feedback: Feedback
    obstacles: Areas | None = None
    allowed: Areas | None = None
    clearance: float = 0.0
    # The arcs that `obstacles` was sampled from, if any.
    outline: Outline | None = None
    # Reprojected polygons are cut off this many metres from the origin, so nothing is known of the land beyond.
    horizon: float = np.inf
    _last_view: dict[bytes, View] = field(default_factory=dict, init=False)

    @property
    def curved(self) -> bool:
        return self.outline is not None

    def with_arcs(self, corner_angle: float) -> Land:
        if self.obstacles is None:
            return self
        outline = Outline.fit(self.obstacles, corner_angle)
        return replace(self, outline=outline, obstacles=Areas(outline.sample(), self.grid, self.feedback))

    def sharpened(self, envelope: Envelope, rough_cost: float) -> Land:
        """The same land, with the arcs that come near `rough_cost` sampled through their exact minima."""
        if self.outline is None:
            return self
        shapes = self.outline.sample_through_minima(envelope, self.grid, rough_cost)
        return replace(self, obstacles=Areas(shapes, self.grid, self.feedback))

    @cached_property
    def landmarks(self) -> Array:
        """A sample of the vertices, in the diagonal frame."""
        vertices = np.concatenate([areas.shapes.xy for areas in (self.obstacles, self.allowed) if areas], axis=1)
        return self.grid.plane_to_diagonal(vertices[:, :: vertices.shape[1] // MOST_LANDMARKS + 1])

    def view(self, window: Box | None) -> View:
        """The land inside a window of the diagonal frame, or all of it."""
        key = window.ends.tobytes() if window else b""
        if key not in self._last_view:
            self._last_view.clear()
            forbidden = polygons.empty()
            if self.obstacles:
                forbidden = self.obstacles.dissolved(self._padded(window, self.clearance))
                if self.clearance:
                    forbidden = clearance.grow(forbidden, self.clearance, self.feedback)
            allowed = (self.allowed.dissolved(self._padded(window, 0)),) if self.allowed else ()
            self._last_view[key] = View(forbidden, allowed, self.grid, self.feedback)
        return self._last_view[key]

    def verify(self, pieces: Sequence[Box]) -> None:
        """Check an answer against the user's own polygons, with no overlay in between."""
        for piece in pieces:
            if np.abs(self.grid.diagonal_to_plane(piece.ends)).max() > self.horizon:
                raise self.why_no_site()
            site = polygons.point(self.grid.diagonal_to_plane(piece.centre))
            near = self._padded(piece, self.clearance)
            obstacles, allowed = (
                [area for area in areas.geometries(areas.meeting(near)) if not area.is_empty] if areas else []
                for areas in (self.obstacles, self.allowed)
            )
            if any(
                area.distance(site) < self.clearance - WIDEST_GAP
                or (area.contains(site) and area.boundary.distance(site) > WIDEST_GAP)
                for area in obstacles
            ) or (self.allowed and all(area.distance(site) > 2 * WIDEST_GAP for area in allowed)):
                raise MinimaxError(
                    tr("The polygons could not be combined reliably. Run 'Snap geometries to layer' on them first.")
                )

    def why_no_site(self, on_streets: Callable[[Land], bool] | None = None) -> NoSiteError:
        """Take the constraints away one at a time, to name the one that removed the last site.

        `on_streets` tells whether some land has a site, if a site must also be on a street.
        """
        has_site = on_streets or Land._has_site
        if self.allowed and not has_site(replace(self, obstacles=None)):
            reason = (
                tr("no street of the main network runs through the allowed areas")
                if on_streets
                else tr("the allowed areas have no land near the demand. Check their CRS")
            )
        elif self.clearance and has_site(replace(self, clearance=0.0)):
            reason = tr(
                "the clearance of {metres} m from the obstacles removed the last one. Reduce it",
                metres=number(self.clearance),
            )
        elif on_streets:
            reason = tr("the obstacles (areas to avoid) cover every street that is allowed")
        elif self.allowed:
            reason = tr("the obstacles (areas to avoid) cover all of the allowed areas")
        else:
            reason = tr(
                "the obstacles (areas to avoid) cover all land within {km:,.0f} km of the demand",
                km=self.horizon / 1000,
            )
        return NoSiteError(tr("No site is left: {reason}.", reason=reason))

    def within_horizon(self, edges: Segments) -> Segments:
        return clip(edges, np.full(2, -self.horizon), np.full(2, self.horizon))

    def _has_site(self) -> bool:
        return bool(self.within_horizon(self.view(None).edges)[0].size)

    def _padded(self, window: Box | None, metres: float) -> Box | None:
        return window.grown((metres + PADDING) * self.grid.stretch) if window else None
