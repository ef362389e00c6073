"""The outline of lines that cross very often, with their narrow faces filled.

A receiver that stands still draws quadratically many faces, nearly all of them tiny. A face of
some of the lines that is narrow can only be cut into narrow faces by the others. So short runs of
segments are filled first, and then only their outlines are merged, level by level.

The outline depends only on the set of segments. Each level rounds its crossings, so the outline is
within a few units in the last place of the exact one.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import GHOST, NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.noding import (
    check_crossing_count,
    crosses_more_than,
    triangulate_split,
)
from pg_generalize._kernels.geometry.polygon_reader import triangulate_crossing
from pg_generalize._kernels.geometry.snap_rounding import snap_to_grid
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key, spatial_order
from pg_generalize._kernels.geometry.triangulation import Triangulation

# Linework is tangled if it has more crossings than segments, within these bounds.
FEW_CROSSINGS = 5_000
MANY_CROSSINGS = 300_000
# The segments of a run at the lowest level.
RUN_LENGTH = 24
_FAN_IN: Final = 4


@cython.cfunc
def is_tangled(linework: Linework) -> cython.bint:
    count: cython.int = min(max(linework.starts.size, FEW_CROSSINGS), MANY_CROSSINGS)
    return linework.line_numbers.size > 0 and crosses_more_than(linework, count)


@cython.final
@cython.no_gc
@cython.cclass
class Tangle:
    """Fills closed faces of the lines that are less than `width` across, and no others.

    It may move all points of `linework` to the grid of snap rounding. A patch is filled faces that
    share edges. Segments and patches get line numbers after those of the lines, from
    `first_segment` on.
    """

    outline: Linework  # The edges with no patch on either side, or one on their left only.
    # Pairs of numbers, where a piece of the first lies in the second. All pairs that end in a
    # number come before those that start with it.
    inclusions: IntList
    is_patch: IntList  # For each line number.
    _source: Linework
    _lows: IntList  # For each distinct segment, its point that is first in spatial order.
    _highs: IntList
    _trail: Ints  # Those segments, with joined ones side by side.
    _width: float
    first_segment: cython.int
    _is_snapped: cython.bint  # Whether the points are on the grid.
    _argument: str

    def __init__(self, linework: Linework, width: float, argument: str) -> None:
        self._source = linework
        self._width = width
        self._argument = argument
        self._is_snapped = False
        outline = self._outline_of_all()
        if outline is None:
            # If only some runs moved their vertices, the line would part between the runs.
            snap_to_grid(linework.points)
            self._is_snapped = True
            outline = self._outline_of_all()
        assert outline is not None
        self.outline = outline
        self._lows = self._highs = IntList()
        self._trail = new_ints(0)

    @cython.cfunc
    def _outline_of_all(self) -> Linework | None:
        self.inclusions, self.is_patch = IntList(), IntList()
        self._lows, self._highs = IntList(), IntList()
        count = self._number_segments()
        return self._outline_of(0, count)

    @cython.cfunc
    def _number_segments(self) -> cython.int:
        """Lists the distinct segments, and returns their count."""
        source = self._source
        order = spatial_order(source.points.x, source.points.y, source.points.count)
        rank_of = new_ints(len(order))  # The same for equal points: that of the first.
        for rank in range(1, len(order)):
            is_repeat = source.points.coincide(order[rank - 1], order[rank])
            rank_of[order[rank]] = rank_of[order[rank - 1]] if is_repeat else rank
        segments = _sorted_by_ends(source, rank_of)
        for segment in range(source.starts.size):
            while self.is_patch.size <= source.line_number(segment):
                self._new_number(False)
        self.first_segment = self.is_patch.size
        low = high = NONE
        for index in range(len(segments)):
            poll()
            segment = segments[index]
            start, end = rank_of[source.starts.items[segment]], rank_of[source.ends.items[segment]]
            if source.line_number(segment) == 0 or start == end:
                continue
            if min(start, end) != low or max(start, end) != high:
                low, high = min(start, end), max(start, end)
                self._lows.push(order[low])
                self._highs.push(order[high])
                self._new_number(False)
            self._include(source.line_number(segment), self.is_patch.size - 1)
        self._trail = _along_trails(self._lows.view(), self._highs.view(), len(order))
        return self._lows.size

    @cython.cfunc
    def _new_number(self, is_patch: cython.bint) -> cython.int:
        return self.is_patch.push(is_patch)

    @cython.cfunc
    def _include(self, whole: cython.int, piece: cython.int) -> cython.void:
        self.inclusions.push(whole)
        self.inclusions.push(piece)

    @cython.cfunc
    def _outline_of(self, first: cython.int, end: cython.int) -> Linework | None:
        """Of the segments `_trail[first:end]`. None if they need the grid, and are not on it."""
        points = self._source.points
        linework = Linework(0, points.extra_count)
        if end - first <= RUN_LENGTH:
            for index in range(first, end):
                segment = self._trail[index]
                low = linework.points.add_copy(points, self._lows.items[segment])
                high = linework.points.add_copy(points, self._highs.items[segment])
                linework.add_line_segment(low, high, self.first_segment + segment)
            return self._reduced(linework)
        length: cython.int = RUN_LENGTH
        while length * _FAN_IN < end - first:
            length *= _FAN_IN
        ends = 2 * (end - first)
        while first < end:
            outline = self._outline_of(first, min(first + length, end))
            if outline is None:
                return None
            add_lines(linework, outline, NONE)
            del outline
            check_crossing_count(linework, linework.points.count - ends, self._argument)
            first += length
        return self._reduced(linework)

    @cython.cfunc
    def _reduced(self, linework: Linework) -> Linework | None:
        triangulation = triangulate_split(linework, self._argument)
        if triangulation.crossing is not None:
            if not self._is_snapped:
                return None
            triangulation = triangulate_crossing(linework, self._argument)
        mesh = triangulation.mesh
        if mesh.triangle_count == 0:
            return linework
        filled = self.patches(linework, triangulation)
        _fill_narrow_faces(mesh, filled, self._width)
        first_patch = self.is_patch.size
        patch_of = self._number_patches(mesh, filled)
        numbers = self._number_bare_edges(linework, triangulation, patch_of, first_patch)
        for edge in range(3 * mesh.triangle_count):
            if filled[triangle_of(edge)] > filled[mesh.neighbour(edge)]:
                numbers[edge] = patch_of[triangle_of(edge)]
        return _numbered_edges(mesh, numbers)

    @cython.cfunc
    def patches(self, linework: Linework, triangulation: Triangulation) -> Flags:
        """The triangles in the patches of linework that holds outlines. Patches may overlap."""
        mesh = triangulation.mesh
        steps = new_ints(3 * mesh.triangle_count)
        for segment in range(linework.starts.size if mesh.triangle_count > 0 else 0):
            vertex = triangulation.vertex_of[linework.starts.items[segment]]
            end = triangulation.vertex_of[linework.ends.items[segment]]
            while self.is_patch.items[linework.line_number(segment)] and vertex != end:
                edge = _first_edge(mesh, vertex, end)
                steps[edge] += 1
                steps[mesh.twin[edge]] -= 1
                vertex = mesh.target(edge)
        own_steps = mesh.step
        mesh.step = steps
        winding = triangulation.winding_numbers()
        mesh.step = own_steps
        filled = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            filled[triangle] = winding[triangle] != 0
        return filled

    @cython.cfunc
    def _number_patches(self, mesh: Mesh, filled: Flags) -> Ints:
        """For each triangle, the new number of its patch, or 0."""
        patch_of = new_ints(mesh.triangle_count)
        reached = new_flags(mesh.triangle_count)
        triangles = IntList()
        for seed in range(mesh.triangle_count):
            if filled[seed] and not reached[seed]:
                mesh.flood(seed, filled, True, reached, triangles)
                patch = self._new_number(True)
                for index in range(triangles.size):
                    patch_of[triangles.items[index]] = patch
        return patch_of

    @cython.cfunc
    def _number_bare_edges(
        self,
        linework: Linework,
        triangulation: Triangulation,
        patch_of: Ints,
        first_patch: cython.int,
    ) -> Ints:
        """Numbers one half of each bare edge, and notes what the new patches have swallowed."""
        mesh = triangulation.mesh
        numbers = new_ints(3 * mesh.triangle_count)
        first_shared = self.is_patch.size
        last_swallowed = new_ints(first_shared - first_patch)
        for segment in range(linework.starts.size):
            number = linework.line_number(segment)
            vertex = triangulation.vertex_of[linework.starts.items[segment]]
            end = triangulation.vertex_of[linework.ends.items[segment]]
            while vertex != end:
                edge = _first_edge(mesh, vertex, end)
                vertex = mesh.target(edge)
                half: cython.int = min(edge, mesh.twin[edge])
                patch: cython.int = max(patch_of[triangle_of(edge)], patch_of[mesh.neighbour(edge)])
                if patch != 0:
                    if last_swallowed[patch - first_patch] != number:
                        last_swallowed[patch - first_patch] = number
                        self._include(number, patch)
                elif numbers[half] == 0 and not self.is_patch.items[number]:
                    numbers[half] = number
                else:
                    # Lines overlap here, or rounding has flattened a patch.
                    if numbers[half] < first_shared:
                        shared = self._new_number(False)
                        self._include(numbers[half] or number, shared)
                        numbers[half] = shared
                    self._include(number, numbers[half])
        return numbers


@cython.cfunc
def add_lines(linework: Linework, lines: Linework, line_number: cython.int) -> cython.void:
    """Copies all points and segments. With NONE for `line_number`, they keep their own."""
    offset = linework.points.count
    for point in range(lines.points.count):
        linework.points.add_copy(lines.points, point)
    for segment in range(lines.starts.size):
        linework.add_line_segment(
            offset + lines.starts.items[segment],
            offset + lines.ends.items[segment],
            lines.line_number(segment) if line_number == NONE else line_number,
        )


@cython.cfunc
def _sorted_by_ends(linework: Linework, rank_of: Ints) -> Ints:
    segments = identity(linework.starts.size)
    keys = new_ints(len(segments))
    for by_low in range(2):
        for index in range(len(segments)):
            start = rank_of[linework.starts.items[segments[index]]]
            end = rank_of[linework.ends.items[segments[index]]]
            keys[index] = min(start, end) if by_low else max(start, end)
        sort_by_key(segments, keys)
    return segments


@cython.cfunc
def _along_trails(lows: Ints, highs: Ints, point_count: cython.int) -> Ints:
    """The segments in an order that keeps joined ones together, which close faces soonest."""
    count = len(lows)
    # Each point has a linked list of segments' ends. End 0 closes it.
    latest = new_ints(point_count)
    earlier = new_ints(2 * count + 2)
    for end in range(2, 2 * count + 2):
        point = highs[end // 2 - 1] if end % 2 else lows[end // 2 - 1]
        earlier[end] = latest[point]
        latest[point] = end
    order = IntList(count)
    is_listed = new_flags(count)
    for seed in range(2 * count):
        point = highs[seed // 2] if seed % 2 else lows[seed // 2]
        while latest[point] != 0:
            poll()
            segment = latest[point] // 2 - 1
            latest[point] = earlier[latest[point]]
            if not is_listed[segment]:
                is_listed[segment] = True
                order.push(segment)
                point = lows[segment] + highs[segment] - point
    return order.view()


@cython.cfunc
def _first_edge(mesh: Mesh, start: cython.int, end: cython.int) -> cython.int:
    edge = mesh.find_edge(start, end)
    return mesh.edge_towards(start, end) if edge == NONE else edge


@cython.cfunc
def _fill_narrow_faces(mesh: Mesh, filled: Flags, width: float) -> cython.void:
    is_open = new_flags(mesh.triangle_count)
    for triangle in range(mesh.triangle_count):
        is_open[triangle] = not filled[triangle]
    reached = new_flags(mesh.triangle_count)
    face = IntList()
    for seed in range(mesh.triangle_count):
        if is_open[seed] and not reached[seed]:
            mesh.flood(seed, is_open, False, reached, face)
            if _width_of(mesh, face) < width:
                for index in range(face.size):
                    filled[face.items[index]] = True


@cython.cfunc
def _width_of(mesh: Mesh, face: IntList) -> float:
    """Across its longest edge, and never too small. Infinite for the outer face."""
    longest, length = NONE, -1.0
    for index in range(3 * face.size):
        poll()
        edge = 3 * face.items[index // 3] + index % 3
        if mesh.origin[edge] == GHOST or mesh.target(edge) == GHOST:
            return INFINITY
        if mesh.length(edge) > length:
            longest, length = edge, mesh.length(edge)
    start, end = mesh.origin[longest], mesh.target(longest)
    least = most = 0.0
    for index in range(3 * face.size):
        vertex = mesh.origin[3 * face.items[index // 3] + index % 3]
        area = mesh.points.signed_area(start, end, vertex)
        least, most = min(least, area), max(most, area)
    return 2 * (most - least) / length * (1 + 1e-9) if length > 0 else 0.0


@cython.cfunc
def _numbered_edges(mesh: Mesh, numbers: Ints) -> Linework:
    linework = Linework(0, mesh.points.extra_count)
    copy_of = new_ints(mesh.points.count)  # One more than the copy's index.
    for edge in range(3 * mesh.triangle_count):
        if numbers[edge] != 0:
            start, end = mesh.origin[edge], mesh.target(edge)
            if copy_of[start] == 0:
                copy_of[start] = linework.points.add_copy(mesh.points, start) + 1
            if copy_of[end] == 0:
                copy_of[end] = linework.points.add_copy(mesh.points, end) + 1
            linework.add_line_segment(copy_of[start] - 1, copy_of[end] - 1, numbers[edge])
    return linework
