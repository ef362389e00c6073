"""Solves for one zoom, in rounds: solve, add the constraints that are violated, and solve again.

Every constraint holds for the layer shrunk into the frame, so the program always has a solution.
A result counts only once its rounded coordinates are inside the frame and show no passage.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.focus.interior_point import FINE_VIOLATION, InteriorPoint
from pg_generalize._kernels.focus.passages import PassageFinder
from pg_generalize._kernels.focus.program import FocusProgram
from pg_generalize._kernels.focus.scene import FocusScene
from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.keyed_lists import KeyedLists
from pg_generalize._kernels.geometry.points import Points

_MAX_ROUNDS: Final = 400
# The whole layer enlarged has most places outside the frame, and few of them will touch it. So the
# first two rounds bound only the outermost place in each of so many sectors.
_FIRST_SECTORS: Final = 64
_SECOND_SECTORS: Final = 512
# The shortfall's price for each bar and unit of zoom. Far more than any readable map would save.
_PRICE: Final = 100.0
# As shares of the zoom: a shortfall that is only rounding, one worth a closer look, and one that
# needs none.
NO_SHORTFALL: Final = 1e-10
_SOME_SHORTFALL: Final = 1e-4
_PLAIN_SHORTFALL: Final = 1e-2
_SCALE: Final = -2  # In `_bounded`, stands for the bound on the scale.


@cython.final
@cython.cclass
class Deformation:
    moved: Points  # The new position of each place.
    # After a failure, the zoom for which the constraints so far leave room. It is the whole zoom
    # if rounding was the cause.
    reached: float
    _scene: FocusScene
    _zoom: float
    _program: FocusProgram
    _bounded: KeyedLists  # For each place, the sides of the frame for which it has a constraint.
    _separated: KeyedLists  # For each place, the edges for which it has a separation.

    def __init__(self, scene: FocusScene, zoom: float) -> None:
        self._scene, self._zoom = scene, zoom
        self.moved = Points(scene.scaled.count, 0)
        self.moved.count = scene.scaled.count

    @cython.cfunc
    def solve(self) -> cython.bint:
        """Whether there is room for the zoom.

        An edge that passes through the focus may have no room to grow with the places beside it.
        Then they have to slide along it.
        """
        is_solved = self._solve(False)
        if not is_solved and self._program.has_quadrants:
            reached = self.reached
            is_solved = self._solve(True)
            self.reached = max(self.reached, reached)
        return is_solved

    @cython.cfunc
    def _solve(self, slides: cython.bint) -> cython.bint:
        count, self.reached = self.moved.count, self._zoom
        self._program = FocusProgram(self._scene, self._zoom, slides)
        self._bounded, self._separated = KeyedLists(count), KeyedLists(count)
        program, rows, zoom = self._program, self._program.constraints, self._zoom
        price = _PRICE * zoom * (self._scene.bars.lows.size + 1)
        solver = InteriorPoint(program.x, program.residuals, rows, price, self._scene.work)
        self._bound_outermost(_FIRST_SECTORS)
        is_fine: cython.bint = False
        for rounds in range(_MAX_ROUNDS):
            has_converged = solver.solve(is_fine)
            shortfall = program.x[program.shortfall]
            if not has_converged:
                if zoom * _SOME_SHORTFALL < shortfall < zoom:
                    self.reached = zoom - shortfall
                return False
            if shortfall > zoom * (NO_SHORTFALL if is_fine else _SOME_SHORTFALL):
                if is_fine or shortfall > zoom * _PLAIN_SHORTFALL:
                    self.reached = zoom - shortfall
                    return False
                is_fine = True
                continue
            known = rows.count
            if rounds == 0:
                self._bound_outermost(_SECOND_SECTORS)
            else:
                self._bound_all()
            self._bound_scales()
            is_optimum: cython.bint = is_fine and rows.count == known
            # No separation is added to a map that can do without, so that one is the optimum.
            if is_optimum or self._separated.values.size > 1:
                self._place(is_optimum)
                has_passage = self._add_separations()
                if is_optimum and rows.count == known:
                    return not has_passage
            is_fine = rows.count == known
        return False

    @cython.cfunc
    def _offset(self, place: cython.int) -> tuple[cython.double, cython.double]:
        """Its new position, from the middle of the frame."""
        poll()
        scene, frame, program = self._scene, self._scene.frame, self._program
        x = scene.origin_x - frame.middle_x + scene.extent * program.coordinate(place, 0)
        return x, scene.origin_y - frame.middle_y + scene.extent * program.coordinate(place, 1)

    @cython.cfunc
    def _new_side(self, place: cython.int) -> cython.int:
        """The side that it is farthest beyond, unless it has that bound already."""
        x, y = self._offset(place)
        side = self._scene.frame.farthest_side(x, y, FINE_VIOLATION * self._scene.extent)
        return NONE if side == NONE or self._bounded.has(place, side) else side

    @cython.cfunc
    def _bound_outermost(self, sectors: cython.int) -> cython.void:
        frame = self._scene.frame
        places, sides, distances = new_ints(sectors), new_ints(sectors), new_floats(sectors)
        for place in range(self.moved.count):
            side = self._new_side(place)
            if side != NONE:
                x, y = self._offset(place)
                sector, distance = frame.sector(x, y, sectors), frame.beyond(x, y, side)
                if distance > distances[sector]:
                    places[sector], sides[sector], distances[sector] = place, side, distance
        for sector in range(sectors):
            if distances[sector] > 0:
                self._bound(places[sector], sides[sector])

    @cython.cfunc
    def _bound_all(self) -> cython.void:
        for place in range(self.moved.count):
            side = self._new_side(place)
            if side != NONE:
                self._bound(place, side)

    @cython.cfunc
    def _bound(self, place: cython.int, side: cython.int) -> cython.void:
        self._bounded.add(place, side)
        self._program.keep_inside(place, side)

    @cython.cfunc
    def _bound_scales(self) -> cython.void:
        for place in range(self.moved.count):
            poll()
            is_negative: cython.bint = self._program.x[3 * place + 2] < -FINE_VIOLATION
            if is_negative and not self._bounded.has(place, _SCALE):
                self._bounded.add(place, _SCALE)
                self._program.keep_scale_positive(place)

    @cython.cfunc
    def _place(self, is_final: cython.bint) -> cython.void:
        """Sets `moved`, with the whole zoom and straight from the input's coordinates."""
        scene, places, moved = self._scene, self._scene.graph.places, self.moved
        for place in range(places.count):
            poll()
            node = place if scene.carriers[place] == NONE else scene.carriers[place]
            x = scene.extent * self._program.x[3 * node]
            y = scene.extent * self._program.x[3 * node + 1]
            moved.x[place] = scene.origin_x + (x + self._zoom * (places.x[place] - places.x[node]))
            moved.y[place] = scene.origin_y + (y + self._zoom * (places.y[place] - places.y[node]))
            if is_final:
                scene.frame.pull_in(moved, place)

    @cython.cfunc
    def _add_separations(self) -> cython.bint:
        """Holds each place back from the nearest edge that it has passed. False if none has."""
        scene = self._scene
        finder, passed = PassageFinder(scene.graph, self.moved, scene.extent, scene.work), IntList()
        has_passage: cython.bint = False
        for place in range(scene.scaled.count):
            finder.find(place, passed)
            has_passage |= passed.size > 0
            self._separate_nearest(place, passed)
        return has_passage

    @cython.cfunc
    def _separate_nearest(self, place: cython.int, edges: IntList) -> cython.void:
        graph, points = self._scene.graph, self._scene.scaled
        nearest: cython.int = NONE
        least: float = INFINITY
        for rank in range(edges.size):
            edge = edges.items[rank]
            a, b = graph.lows.items[edge], graph.highs.items[edge]
            gap = points.squared_gap(a, b, points.x[place], points.y[place])
            if gap < least and not self._separated.has(place, edge):
                nearest, least = edge, gap
        if nearest != NONE:
            self._separated.add(place, nearest)
            self._program.separate(place, graph.lows.items[nearest], graph.highs.items[nearest])
