"""The shortcuts from one vertex that an optimal hull can use.

At plain prices, a shortcut is left out if it would pay to open a triangle on its filled side. No
optimum has such a shortcut, as docs/methods.md proves. The same test ends the walk through
the mesh a few radii from the vertex, and so does the end of its cove.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import following, preceding
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.shortcut.pocket import Pocket
from pg_generalize._kernels.shortcut.prices import MARGIN, pays_to_open

# The roles of a shortcut, as bits. A dam fills what lies behind it; a lake's edge leaves it open.
DAM: Final = 1
LAKE_EDGE: Final = 2


@cython.final
@cython.no_gc
@cython.cclass
class CandidateShortcuts:
    """Finds what a vertex sees by triangular expansion: through one mesh edge after another."""

    ends: IntList  # After `find`, later positions in rising order.
    roles: IntList  # What the shortcut to each of `ends` can be.
    _pocket: Pocket
    _mesh: Mesh
    _points: Points
    _pending: IntList  # For each view put off: its first vertex's roles, roles, left, portal.
    _start: cython.int  # The position of `_eye`.
    _limit: cython.int  # The end of its cove.
    _eye: cython.int  # The vertex that looks.
    _radius: float  # Infinite if nothing is pruned.
    _mesh_only: cython.bint  # Whether only the mesh's edges are shortcuts.

    def __init__(self, pocket: Pocket, prunes: cython.bint, mesh_only: cython.bint) -> None:
        self._radius = pocket.radius if prunes else INFINITY
        self._mesh_only = mesh_only
        self._pocket = pocket
        self._mesh = pocket.waters.mesh
        self._points = self._mesh.points
        self._pending = IntList()
        self.ends = IntList()
        self.roles = IntList()

    @cython.cfunc
    def find(self, start: cython.int, limit: cython.int, roles: cython.int) -> cython.int:
        """Looks from `start` up to its cove's end `limit`, and returns the triangles that took."""
        mesh = self._mesh
        self.ends.size = self.roles.size = 0
        self._start, self._limit = start, limit
        self._eye = self._pocket.vertex[start]
        spoke = self._pocket.shore[start]
        work = 0
        while True:
            work += 1
            if not self._mesh_only and self._leads_on(following(spoke)):
                work += self._look_through(following(spoke), roles)
            end = self._pocket.position[preceding(spoke)]
            if not start < end <= limit or not self._pocket.waters.is_diagonal(preceding(spoke)):
                return work
            right = mesh.target(spoke)
            spoke = mesh.twin[preceding(spoke)]
            vertex, left = mesh.target(spoke), mesh.origin[preceding(spoke)]
            own = self._roles_up_to(end, roles)
            no_dam: cython.bint = own & DAM != 0 and self._pays_to_open(vertex, right)
            no_edge: cython.bint = own & LAKE_EDGE != 0 and self._pays_to_open(vertex, left)
            self._add(end, own & ~(DAM * no_dam | LAKE_EDGE * no_edge))

    @cython.cfunc
    def _look_through(self, portal: cython.int, roles: cython.int) -> cython.int:
        """Sweeps from right to left. The vertices `right` and `left` bound the view.

        The portal is the edge looked through. Its ends are at (rx, ry) and (lx, ly) from the eye.
        """
        mesh = self._mesh
        pocket = self._pocket
        points = self._points
        pending = self._pending
        radius = self._radius
        eye_x, eye_y = points.x[self._eye], points.y[self._eye]
        left = mesh.origin[following(portal)]
        work = 0
        while True:
            while not self._leads_on(portal):
                if pending.size == 0:
                    return work
                portal, left, roles = pending.pop(), pending.pop(), pending.pop()
                self._add(pocket.position[portal], pending.pop())
            right = mesh.origin[portal]
            rx, ry = points.x[right] - eye_x, points.y[right] - eye_y
            lx, ly = points.x[mesh.target(portal)] - eye_x, points.y[mesh.target(portal)] - eye_y
            to_right, to_left, width = norm(rx, ry), norm(lx, ly), norm(lx - rx, ly - ry)
            while self._leads_on(portal):
                roles = self._roles_up_to(pocket.position[following(portal)], roles)
                roles &= ~self._roles_lost_beyond(rx * ly - ry * lx, to_right, to_left, width)
                if roles == 0:
                    portal = pocket.shore[self._start]  # It leads nowhere.
                    break
                poll()
                work += 1
                entry = mesh.twin[portal]
                apex = mesh.origin[preceding(entry)]
                x, y = points.x[apex] - eye_x, points.y[apex] - eye_y
                to_apex = norm(x, y)
                right_side, left_side = norm(x - rx, y - ry), norm(x - lx, y - ly)
                if points.turn(right, apex, self._eye) <= 0:
                    portal, rx, ry, to_right, width = preceding(entry), x, y, to_apex, left_side
                    continue
                if points.turn(left, apex, self._eye) < 0:
                    if pocket.position[preceding(entry)] > self._start:
                        no_dam = pays_to_open(
                            rx * y - ry * x, to_apex, to_right + right_side, radius
                        )
                        no_edge = pays_to_open(
                            lx * y - ly * x, to_apex, to_left + left_side, radius
                        )
                        pending.push(roles & ~(DAM * no_dam | LAKE_EDGE * no_edge))
                        pending.push(roles)
                        pending.push(left)
                        pending.push(preceding(entry))
                    left = apex
                portal, lx, ly, to_left, width = following(entry), x, y, to_apex, right_side

    @cython.cfunc
    @cython.inline
    def _leads_on(self, portal: cython.int) -> cython.bint:
        """Whether there is water beyond the portal, with later positions of the cove."""
        position = self._pocket.position[portal]
        return self._mesh.step[portal] == 0 and self._start < position < self._limit

    @cython.cfunc
    @cython.inline
    def _roles_up_to(self, end: cython.int, roles: cython.int) -> cython.int:
        """Those of `roles` that a shortcut can have if it ends no later, going round the shore."""
        if roles & LAKE_EDGE == 0 or end < self._start:
            return roles
        return roles if self._pocket.has_room_for_lake(self._start, end, 0) else roles & DAM

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _roles_lost_beyond(
        self, cross: float, to_right: float, to_left: float, width: float
    ) -> cython.int:
        """The roles that no shortcut through a portal can have. None at an infinite radius.

        A triangle pays to open if s · tan(C / 2) > 2 · radius, for half its perimeter s and the
        angle C at its apex. With an end of the portal as the apex, s is at least its distance, and
        C at least the angle between the eye and the other end. In a Delaunay mesh nothing beyond
        the portal is inside the circle through its ends and the eye, so the other end is the worst.
        """
        around = to_right + to_left + width
        right_s = 0.5 * around if self._pocket.is_delaunay else to_right
        left_s = 0.5 * around if self._pocket.is_delaunay else to_left
        slack = MARGIN * around
        # tan(C / 2) is the inradius, cross / around, over half of (the sides at C less the third).
        sure = cross - slack * around
        scale = self._radius * around
        no_dam: cython.bint = right_s * sure > scale * (to_right + width - to_left + slack)
        no_edge: cython.bint = left_s * sure > scale * (to_left + width - to_right + slack)
        return DAM * no_dam | LAKE_EDGE * no_edge

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _add(self, position: cython.int, roles: cython.int) -> cython.int:
        if roles != 0:
            self.ends.push(position)
            self.roles.push(roles)
        return 0

    @cython.cfunc
    def _pays_to_open(self, vertex: cython.int, apex: cython.int) -> cython.bint:
        points = self._points
        legs = points.distance(self._eye, apex) + points.distance(apex, vertex)
        cross = 2 * points.signed_area(self._eye, vertex, apex)
        return pays_to_open(cross, points.distance(self._eye, vertex), legs, self._radius)
