"""The fewest links through a sleeve (§3.1): each turn is where its window sees farthest."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding
from pg_generalize._kernels.routing.intersector import LineIntersector
from pg_generalize._kernels.routing.sleeve import Sleeve
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.steps import CROSS, step_of
from pg_generalize._kernels.routing.walker import Walker


@cython.final
@cython.no_gc
@cython.cclass
class Router:
    walker: Walker  # On the last of the turns.
    _trial: Walker  # On the candidate for the next turn.
    _best: Walker  # On the best candidate so far.
    turns: IntList
    joins: IntList  # How many of the route's steps lie before each turn.
    _sleeve: Sleeve
    _space: FreeSpace
    _intersector: LineIntersector
    corner: cython.int  # The one that the next link grazes.
    _wanted: cython.int  # The farthest corner that a turn on this window can see.
    _best_corner: cython.int  # The one that `_best` sees.
    _anchor: cython.int  # The `_contact` of the last turn, which the next link may graze too.
    _best_anchor: cython.int
    _contact: cython.int  # The first point of the line that is being tried.
    _keeps_off: cython.bint  # A vertex around this window needs clearance.

    def __init__(self, sleeve: Sleeve) -> None:
        self._sleeve = sleeve
        self._space = sleeve.space
        self._intersector = LineIntersector(sleeve.space.points)
        self.walker = sleeve.new_walker()
        self._trial = sleeve.new_walker()
        self._best = sleeve.new_walker()
        self.corner = 0
        self._anchor = sleeve.start
        self.turns = IntList()
        self.joins = IntList()

    @cython.cfunc
    def complete(self) -> cython.void:
        """Sets `turns` to the whole path, with both of its ends."""
        self.turns.push(self._sleeve.start)
        self.joins.push(0)
        while self.corner < self._sleeve.end:
            self.advance()
        self.turns.push(self._sleeve.goal)
        self.joins.push(self._sleeve.route.size)

    @cython.cfunc
    def move_start(self, point: cython.int) -> cython.bint:
        """Starts from another point, if that is in sight and sees a corner."""
        self.corner = self._best_corner = NONE
        self._try(point)
        self.corner = max(self._best_corner, 0)
        if self._best_corner != NONE:
            self.walker.copy_from(self._best)
        return self._best_corner != NONE

    @cython.cfunc
    def advance(self) -> cython.void:
        """Adds a turn. The corner itself always serves, and costs at most one link."""
        sleeve, points = self._sleeve, self._space.points
        kept = points.count
        sleeve.place_on(self._best, self.corner)
        self._best_corner = self.corner
        self._best_anchor = self._contact = self._best.point
        wall = self._find_wall()
        if wall != NONE:
            self._search_window(wall)
        self.corner = max(self._best_corner, self.corner + 1)
        self._anchor = self._best_anchor
        self.walker.copy_from(self._best)
        turn = self.walker.point
        points.count = kept
        if turn >= kept:
            self.walker.point = points.add(points.x[turn], points.y[turn])
        self.turns.push(self.walker.point)
        self.joins.push(self.walker.join)

    @cython.cfunc
    def _find_wall(self) -> cython.int:
        """The wall where the window ends, with `_trial` before it. NONE if it has no length.

        The window is followed on the side of the goal, so it passes what grazes the other side.
        """
        space, trial = self._space, self._trial
        mesh, points = space.mesh, space.points
        self._sleeve.place_on(trial, self.corner)
        if trial.triangle == NONE:
            return NONE
        start, pivot, side = self.walker.point, trial.point, self._sleeve.sides[self.corner]
        edge = space.edge_from(trial.triangle, pivot)
        while True:
            outer = mesh.target(edge) if side > 0 else mesh.origin[preceding(edge)]
            if points.turn(start, pivot, outer) != side:
                break
            crossed = edge if side > 0 else preceding(edge)
            if not space.passable[crossed]:
                return NONE
            trial.take(step_of(crossed, CROSS))
            edge = following(mesh.twin[crossed]) if side > 0 else mesh.twin[crossed]
        edge = following(edge)
        while space.passable[edge]:
            trial.take(step_of(edge, CROSS))
            edge = mesh.twin[edge]
            apex_side = points.turn(start, pivot, mesh.origin[preceding(edge)])
            if apex_side == 0:
                apex_side = -side
            edge = following(edge) if apex_side > 0 else preceding(edge)
        return edge

    @cython.cfunc
    def _search_window(self, wall: cython.int) -> cython.void:
        """The best line goes to where the shortest paths from both ends of the window merge."""
        sleeve, funnel, mesh = self._sleeve, self._sleeve.funnel, self._space.mesh
        pivot, side = sleeve.vertices[self.corner], sleeve.sides[self.corner]
        self._intersector.set_lines(self.walker.point, pivot, mesh.origin[wall], mesh.target(wall))
        self._trial.point = self._intersector.beside(0, 0)
        if self._trial.point == NONE:
            return
        funnel.start(self._trial)
        found = 0
        while True:
            funnel.reach(found)
            self._wanted = sleeve.match(found, self.corner)
            if self._wanted != NONE:
                break
            found += 1
        contact = funnel.vertices.items[found - 1] if found > 0 else NONE
        merge = sleeve.vertices[self._wanted]
        self._keeps_off = (
            self._needs_clearance(pivot)
            or self._needs_clearance(merge)
            or self._needs_clearance(mesh.origin[wall])
            or self._needs_clearance(mesh.target(wall))
        )
        if sleeve.sides[self._wanted] != side:
            # The shortest path changes its way of turning, or ends. No line beats its own edge.
            before = sleeve.vertices[self._wanted - 1]
            if self._try_line(before, merge, -side, False):
                return
        if contact == NONE:
            self._try_line(mesh.origin[wall], mesh.target(wall), 1, True)
        else:
            self._try_line(contact, merge, side, False)
        if self._keeps_off and self._best_corner == self.corner:
            self._wanted = self.corner + 1
            self._try_line(pivot, sleeve.vertices[self._wanted], -side, False)

    @cython.cfunc
    def _try_line(
        self, start: cython.int, end: cython.int, free_side: cython.int, is_wall: cython.bint
    ) -> cython.bint:
        """Tries turns where the window meets a line, on it or on its `free_side`.

        A turn exactly on the line loses nothing, but ties the next turn to that line too.
        """
        space, intersector, sleeve = self._space, self._intersector, self._sleeve
        pivot, side = sleeve.vertices[self.corner], sleeve.sides[self.corner]
        self._contact = start
        intersector.set_lines(self.walker.point, pivot, start, end)
        near = intersector.beside(0, 0)
        if near == NONE:
            return False
        stays_clear: cython.bint = self._keeps_off or self._needs_clearance(start)
        is_free: cython.bint = is_wall or start == pivot or self._wanted == sleeve.end
        exact_first: cython.bint = not stays_clear and (
            is_free or intersector.is_on_grid(start, end)
        )
        if exact_first and self._try(intersector.exact()):
            return True
        if exact_first and not is_free and self._try_on_line(start, end, near, False):
            return True

        # Off the line, the turn must leave the next link a wedge wide enough to hold a double.
        lever = 1.0
        if not is_wall:
            lever = 4 * space.points.distance(near, end) / space.points.distance(start, end)
        widest: float = max(space.clearance if stays_clear else 0.0, space.ulp)
        least: float = max(intersector.ulp_at(near), intersector.ulp_at(pivot), 1e-12 * space.ulp)
        clearance = widest
        while True:
            if self._try(intersector.beside(-side * clearance, free_side * lever * clearance)):
                return True
            if clearance <= least:
                break
            clearance = max(clearance / 64, least)

        forward: cython.bint = not is_wall and free_side != side
        return (
            self._try_on_window(intersector.beside(0, free_side * lever * widest), forward)
            or (not is_wall and self._try_on_line(start, end, near, False))
            or (
                not exact_first
                and (space.keeps_ties or not stays_clear)
                and self._try(intersector.exact())
            )
        )

    @cython.cfunc
    def _try_on_window(self, near: cython.int, forward: cython.bint) -> cython.bint:
        """For a link that is wedged between corners on both sides."""
        if near == NONE:
            return False
        points = self._space.points
        start, pivot = self.walker.point, self._sleeve.vertices[self.corner]
        if points.is_straight(start, self._anchor, pivot) and not points.coincide(
            self._anchor, pivot
        ):
            start = self._anchor
        return self._try_on_line(start, pivot, near, forward)

    @cython.cfunc
    def _try_on_line(
        self, start: cython.int, end: cython.int, near: cython.int, forward: cython.bint
    ) -> cython.bint:
        """Where links have to cross on a corner, few bits spare that crossing its rounding."""
        for bits in range(4, 12 if self._space.keeps_ties else 0, 4):
            if self._try(self._intersector.on_line(start, end, near, forward, bits)):
                return True
        return self._try(self._intersector.on_line(start, end, near, forward, 40))

    @cython.cfunc
    def _needs_clearance(self, point: cython.int) -> cython.bint:
        return point < self._space.vertex_count and self._space.needs_clearance[point]

    @cython.cfunc
    def _try(self, point: cython.int) -> cython.bint:
        """Keeps a point that is in sight and the best so far. True if it sees as far as hoped."""
        if point == NONE:
            return False
        sleeve, trial = self._sleeve, self._trial
        trial.copy_from(self.walker)
        if not trial.walk_to(point) or trial.has_changed_fans():
            return False
        if self._keeps_off and trial.is_on_thin_wall():
            return False
        sleeve.funnel.start(trial)
        sleeve.funnel.reach(0)
        corner = sleeve.match(0, self.corner)
        if corner > self._best_corner:
            self._best.copy_from(trial)
            self._best_corner = corner
            self._best_anchor = self._contact
        return corner >= self._wanted
