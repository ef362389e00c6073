"""A square backbone: the input with a step for each short piece of its edges.

A step lies outside the nearer corner of its edge, so the steps of two edges that meet never cross,
however sharp the corner. A step across another edge tries the other side of its piece, which gets
it through a narrow gap. Otherwise the pieces of steps that meet are halved.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import floor

from pg_generalize._kernels.buildings.directions import heading_vector
from pg_generalize._kernels.buildings.draft import draft_of_all
from pg_generalize._kernels.buildings.faults import TWO_WALLS, DraftFaults
from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.buildings.graph import LEAST_CORNERS
from pg_generalize._kernels.buildings.touches import cut_lengths
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import meet
from pg_generalize._kernels.geometry.work import Work

# How far a step may stand off its piece, as a part of the tolerance.
_DEPTH: Final = 0.9
_MOST_ROUNDS: Final = 100
# The marks of a piece.
_AFTER_CORNER: Final = 1
_FLIPPED: Final = 2
# Turned walls cannot be told apart within this part of their coordinates.
_NEGLIGIBLE: Final = 2.0**-48


@cython.final
@cython.no_gc
@cython.cclass
class _Pieces:
    """Piece i runs from point i to point i + 1. A ring's first point is repeated at its end."""

    points: Points
    positions: Floats
    turns: IntList  # That of the nearer corner. The step is on the other side, unless flipped.
    marks: IntList
    ring_starts: IntList

    def __init__(self) -> None:
        self.points, self.positions, self.turns = Points(64, 0), new_floats(64), IntList()
        self.marks, self.ring_starts = IntList(), IntList()
        self.ring_starts.push(0)

    @cython.cfunc
    def add(
        self, x: float, y: float, position: float, turn: cython.int, marks: cython.int
    ) -> cython.void:
        poll()
        piece = self.points.add(x, y)
        if piece == len(self.positions):
            self.positions = grown_floats(self.positions, 2 * piece)
        self.positions[piece] = position
        self.turns.push(turn)
        self.marks.push(marks)

    @cython.cfunc
    def add_between(
        self, source: _Pieces, piece: cython.int, t: float, marks: cython.int
    ) -> cython.void:
        points = source.points
        self.add(
            lerp(points.x[piece], points.x[piece + 1], t),
            lerp(points.y[piece], points.y[piece + 1], t),
            lerp(source.positions[piece], source.positions[piece + 1], t),
            source.turns.items[piece],
            marks,
        )

    @cython.cfunc
    def end_ring(self, position: float) -> cython.void:
        first = self.ring_starts.items[self.ring_starts.size - 1]
        self.add(self.points.x[first], self.points.y[first], position, 0, _AFTER_CORNER)
        self.ring_starts.push(self.points.count)


@cython.final
@cython.no_gc
@cython.cclass
class Staircase:
    _footprint: Footprint
    _directions: Points  # For each ring.
    _most_pieces: cython.int
    _pieces: _Pieces
    _walls: Walls
    _sources: IntList  # For each wall, the piece in which it begins.
    _heading: cython.int  # Of the last wall.

    def __init__(self, footprint: Footprint, directions: Points, most_walls: cython.int) -> None:
        self._footprint, self._directions = footprint, directions
        self._most_pieces = most_walls // 2

    @cython.cfunc
    def build(self, work: Work) -> Walls | None:
        """None if it needs too many walls, or smaller ones than the coordinates can hold."""
        self._start(cut_lengths(self._footprint, work))
        if not self._divide(new_flags(self._pieces.points.count)):
            return None
        for _ in range(_MOST_ROUNDS):
            if not self._make_walls():
                return None
            faults = DraftFaults(draft_of_all(self._walls), None)
            work.spend(faults.work.spent)
            if faults.count == 0:
                return self._walls
            if faults.is_out_of_range or not self._divide(self._blame(faults)):
                return None
        return None

    @cython.cfunc
    def _start(self, cuts: Floats) -> cython.void:
        """A piece for each edge, or two if its corners turn different ways, and for each cut."""
        footprint, points = self._footprint, self._footprint.points
        self._pieces = _Pieces()
        for ring in range(footprint.rings.path_count()):
            for edge in range(footprint.first_edge(ring), footprint.edge_stop(ring)):
                after = footprint.edge_after(ring, edge)
                turn = points.turn(footprint.edge_before(ring, edge), edge, edge + 1)
                next_turn = points.turn(edge, after, after + 1)
                length = points.distance(edge, edge + 1)
                self._add_at(
                    ring, edge + (cuts[edge] / length if cuts[edge] > 0 else 0), turn, _AFTER_CORNER
                )
                if next_turn != turn:
                    self._add_at(ring, edge + 0.5, next_turn, 0)
                if cuts[after] > 0:
                    self._add_at(ring, edge + 1 - cuts[after] / length, next_turn, _AFTER_CORNER)
            self._pieces.end_ring(footprint.edge_stop(ring))

    @cython.cfunc
    def _add_at(
        self, ring: cython.int, position: float, turn: cython.int, marks: cython.int
    ) -> cython.void:
        x, y = self._footprint.place(ring, position)
        self._pieces.add(x, y, position, turn, marks)

    @cython.cfunc
    def _way(self, ring: cython.int, piece: cython.int) -> tuple[cython.double, cython.double]:
        """Along the ring's direction and to its left, with 0 for what only rounding has made."""
        points = self._pieces.points
        x, y = self._directions.x[ring], self._directions.y[ring]
        dx, dy = points.x[piece + 1] - points.x[piece], points.y[piece + 1] - points.y[piece]
        u, v = dx * x + dy * y, dy * x - dx * y
        if x != 0 and y != 0:
            size: float = abs(points.x[piece]) + abs(points.y[piece]) + abs(dx) + abs(dy)
            if min(abs(u), abs(v)) <= _NEGLIGIBLE * size:
                return (u if abs(u) > abs(v) else 0.0), (0.0 if abs(u) > abs(v) else v)
        return u, v

    @cython.cfunc
    def _divide(self, is_blamed: Flags) -> cython.bint:
        """Halves the blamed pieces, and divides those whose steps are too deep."""
        old, new = self._pieces, _Pieces()
        deepest = _DEPTH * self._footprint.tolerance
        for ring in range(old.ring_starts.size - 1):
            last = old.ring_starts.items[ring + 1] - 1
            for piece in range(old.ring_starts.items[ring], last):
                u, v = self._way(ring, piece)
                count = 1.0
                if u != 0 and v != 0:
                    depth: float = abs(u) / norm(u, v) * abs(v)
                    count = floor(depth / deepest) + 1 + is_blamed[piece]
                if not new.points.count + count <= self._most_pieces:
                    return False
                marks = old.marks.items[piece]
                new.add_between(old, piece, 0, marks if count == 1 else marks & _AFTER_CORNER)
                for index in range(1, cython.cast(cython.int, count)):
                    new.add_between(old, piece, index / count, 0)
            new.end_ring(old.positions[last])
        self._pieces = new
        return True

    @cython.cfunc
    def _make_walls(self) -> cython.bint:
        """False if rounding has left a ring with walls that double back, or with too few."""
        pieces = self._pieces
        walls = self._walls = Walls(self._footprint, False, 0, pieces.points.count)
        self._sources = IntList(pieces.points.count)
        for ring in range(pieces.ring_starts.size - 1):
            first = walls.count
            self._heading = NONE
            for piece in range(
                pieces.ring_starts.items[ring], pieces.ring_starts.items[ring + 1] - 1
            ):
                self._add_step(ring, piece)
            last = walls.count - 1
            if (
                last > first
                and walls.dx(last) == walls.dx(first)
                and walls.dy(last) == walls.dy(first)
            ):
                walls.drop_last()
                self._sources.items[first] = self._sources.pop()
            walls.end_backbone()
            if walls.count - first < LEAST_CORNERS:
                return False
            for wall in range(first, walls.count):
                if not walls.meet(ring, wall, walls.successors.items[wall]):
                    return False
        return True

    @cython.cfunc
    def _add_step(self, ring: cython.int, piece: cython.int) -> cython.void:
        u, v = self._way(ring, piece)
        if u == 0 and v == 0:
            return
        # The heading that the piece follows, or else the next one clockwise.
        right = 0 if u > 0 and v >= 0 else 1 if v > 0 else 2 if u < 0 else 3
        left = (right + 1) % 4
        if u == 0 or v == 0:
            self._add_wall(ring, piece, 0.5, right)
        elif self._is_right(piece):
            self._add_wall(ring, piece, 0, right)
            self._add_wall(ring, piece, 1, left)
        else:
            self._add_wall(ring, piece, 0, left)
            self._add_wall(ring, piece, 1, right)

    @cython.cfunc
    def _add_wall(
        self, ring: cython.int, piece: cython.int, t: float, heading: cython.int
    ) -> cython.void:
        if heading != self._heading:
            self._heading = heading
            points, positions = self._pieces.points, self._pieces.positions
            dx, dy = heading_vector(self._directions.x[ring], self._directions.y[ring], heading)
            x = lerp(points.x[piece], points.x[piece + 1], t)
            y = lerp(points.y[piece], points.y[piece + 1], t)
            position = lerp(positions[piece], positions[piece + 1], t)
            position = min(position, self._footprint.edge_stop(ring) * (1 - DBL_EPSILON))
            self._walls.add(position, x, y, dx, dy, 0)
            self._sources.push(piece)

    @cython.cfunc
    def _blame(self, faults: DraftFaults) -> Flags:
        """Flips some steps, and returns the pieces to halve."""
        draft, marks = faults.draft, self._pieces.marks.items
        is_blamed, crosses = new_flags(len(marks)), new_flags(len(marks))
        pieces, rings = IntList(), IntList()
        for fault in range(faults.count):
            pieces.size = rings.size = 0
            for index in range(faults.starts.items[fault], faults.starts.items[fault + 1]):
                poll()
                corner = faults.corners.items[index]
                ring = faults.ring_of[corner]
                # A corner is a step's own, or lies between two steps.
                pieces.push(self._sources.items[draft.order.items[corner]])
                pieces.push(self._sources.items[draft.wall_into(ring, corner)])
                rings.push(ring)
            is_explained: cython.bint = False
            for index in range(pieces.size if rings.size == TWO_WALLS else 0):
                if self._crosses_any(rings.items[index // 2], pieces.items[index], pieces):
                    crosses[pieces.items[index]] = is_explained = True
            for index in range(0 if is_explained else pieces.size):
                is_blamed[pieces.items[index]] = True
        for piece in range(self._pieces.marks.size - 1):
            poll()
            if crosses[piece] and marks[piece] == 0 and marks[piece + 1] & _AFTER_CORNER == 0:
                marks[piece] = _FLIPPED
            elif crosses[piece]:
                is_blamed[piece] = True
        return is_blamed

    @cython.cfunc
    def _crosses_any(self, ring: cython.int, piece: cython.int, others: IntList) -> cython.bint:
        """Whether its step meets one of these pieces that is not its neighbour."""
        u, v = self._way(ring, piece)
        if u == 0 or v == 0:
            return False
        points = self._pieces.points
        dx, dy = self._directions.x[ring], self._directions.y[ring]
        if self._is_right(piece) != ((u > 0) == (v > 0)):
            u, dx, dy = v, -dy, dx
        ax, ay, bx, by = points.x[piece], points.y[piece], points.x[piece + 1], points.y[piece + 1]
        x, y = ax + u * dx, ay + u * dy
        for index in range(others.size):
            other = others.items[index]
            if (
                other == piece
                or points.coincide(other, piece + 1)
                or points.coincide(other + 1, piece)
            ):
                continue
            cx, cy = points.x[other], points.y[other]
            ex, ey = points.x[other + 1], points.y[other + 1]
            if meet(ax, ay, x, y, cx, cy, ex, ey) or meet(x, y, bx, by, cx, cy, ex, ey):
                return True
        return False

    @cython.cfunc
    def _is_right(self, piece: cython.int) -> cython.bint:
        """Whether its step is on its right."""
        return (self._pieces.turns.items[piece] > 0) != (
            self._pieces.marks.items[piece] == _FLIPPED
        )
