"""The shortcuts from one vertex that an optimal hull can use.

At plain prices, a shortcut is left out if it would pay to open a triangle on its filled side. No
optimum has such a shortcut, as docs/shortcut-hulls.md proves. The same test ends the walk through
the mesh a few radii from the vertex, so open water costs little.
"""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.geometry.half_edges import following, preceding
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.shortcut.candidates import DAM, LAKE_EDGE
from cython.cimports.pg_generalize.shortcut.pocket import Pocket

# A shortcut is dropped only if it fails by much more than rounding could explain.
_MARGIN = cython.declare(cython.double, 1e-13)


@cython.final
@cython.no_gc
@cython.cclass
class Candidates:
    """After `find`, `ends` has later positions in rising order, and `roles` what each can be."""

    def __init__(self, pocket: Pocket, prunes: cython.bint, mesh_only: cython.bint) -> None:
        self._prunes = prunes
        self._mesh_only = mesh_only
        self._pocket = pocket
        self._mesh = pocket.terrain.mesh
        self._points = self._mesh.points
        self._pending = IntList()
        self.ends = IntList()
        self.roles = IntList()

    @cython.cfunc
    @cython.exceptval(-1)
    def find(self, start: cython.int, roles: cython.int) -> cython.int:
        """Looks from the position `start`, and returns the number of triangles that took."""
        mesh = self._mesh
        self.ends.size = self.roles.size = 0
        self._start = start
        self._eye = self._pocket.vertex[start]
        spoke = self._pocket.shore[start]
        work = 0
        while True:
            work += 1 if self._mesh_only else 1 + self._look_through(following(spoke), roles)
            if not self._pocket.terrain.is_link(preceding(spoke)):
                return work
            right = mesh.target(spoke)
            spoke = mesh.twin[preceding(spoke)]
            vertex = mesh.target(spoke)
            end = self._pocket.position[following(spoke)]
            if end < start:
                return work
            left = mesh.origin[preceding(spoke)]
            self._add(end, self._roles_between(vertex, right, left, roles))

    @cython.cfunc
    @cython.exceptval(-1)
    def _look_through(self, portal: cython.int, roles: cython.int) -> cython.int:
        """Sweeps from right to left. The vertices `right` and `left` bound the view."""
        mesh = self._mesh
        pocket = self._pocket
        pending = self._pending
        right = mesh.origin[portal]
        left = mesh.origin[following(portal)]
        work = 0
        while True:
            entry = mesh.twin[portal]
            right_post = mesh.origin[portal]
            left_post = mesh.origin[entry]
            if mesh.step[portal] != 0 or not self._start < pocket.position[portal] < pocket.last:
                roles = 0
            elif self._prunes:
                roles = self._roles_beyond(right_post, left_post, roles)
            if roles == 0:
                if pending.size == 0:
                    return work
                portal, left, roles = pending.pop(), pending.pop(), pending.pop()
                right = mesh.origin[portal]
                self._add(pocket.position[portal], pending.pop())
                continue

            poll()
            work += 1
            apex = mesh.origin[preceding(entry)]
            if self._points.turn(self._eye, right, apex) <= 0:
                portal = preceding(entry)
                continue
            if self._points.turn(self._eye, left, apex) < 0:
                if pocket.position[preceding(entry)] > self._start:
                    apex_roles = self._roles_between(apex, right_post, left_post, roles)
                    pending.push(apex_roles)
                    pending.push(roles)
                    pending.push(left)
                    pending.push(preceding(entry))
                left = apex
            portal = following(entry)

    @cython.cfunc
    def _add(self, position: cython.int, roles: cython.int) -> cython.void:
        if roles != 0:
            self.ends.push(position)
            self.roles.push(roles)

    @cython.cfunc
    @cython.exceptval(-1)
    def _roles_between(
        self, vertex: cython.int, right: cython.int, left: cython.int, roles: cython.int
    ) -> cython.int:
        """Tests the shortcut to `vertex` against a vertex on each side of it."""
        if not self._prunes:
            return roles
        if roles & DAM and self._pays_to_open(vertex, right):
            roles ^= DAM
        if roles & LAKE_EDGE and self._pays_to_open(vertex, left):
            roles ^= LAKE_EDGE
        return roles

    @cython.cfunc
    @cython.exceptval(-1)
    def _pays_to_open(self, vertex: cython.int, apex: cython.int) -> cython.bint:
        points = self._points
        radius = self._pocket.radius
        base = points.distance(self._eye, vertex)
        legs = points.distance(self._eye, apex) + points.distance(apex, vertex)
        area = abs(points.signed_area(self._eye, vertex, apex))
        return area - radius * (legs - base) > _MARGIN * (radius + legs) * legs

    @cython.cfunc
    @cython.exceptval(-1)
    def _roles_beyond(self, right: cython.int, left: cython.int, roles: cython.int) -> cython.int:
        """The roles that a shortcut through the portal can still have.

        A triangle pays to open if s · tan(C / 2) > 2 · radius, for half its perimeter s and the
        angle C at its apex. With a post as the apex, s is at least the post's distance, and C at
        least the angle between the eye and the other post.
        """
        points = self._points
        radius = self._pocket.radius
        to_right = points.distance(self._eye, right)
        to_left = points.distance(self._eye, left)
        width = points.distance(right, left)
        around = to_right + to_left + width
        # tan(C / 2) is the inradius over half of (the sides at C less the third).
        inradius = 2 * points.signed_area(self._eye, right, left) / around - _MARGIN * around
        if to_right * inradius > radius * (to_right + width - to_left + _MARGIN * around):
            roles &= ~DAM
        if to_left * inradius > radius * (to_left + width - to_right + _MARGIN * around):
            roles &= ~LAKE_EDGE
        return roles
