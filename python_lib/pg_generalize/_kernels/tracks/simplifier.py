"""Simplifies each line of a geometry on its own."""

from __future__ import annotations

import cython

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, Geometry
from pg_generalize._kernels.tracks.chord import Chord
from pg_generalize._kernels.tracks.placing import furthest_vertex, move_to_corners
from pg_generalize._kernels.tracks.search import ShortcutSearch
from pg_generalize._kernels.tracks.shortcuts import Shortcuts
from pg_generalize._kernels.tracks.track import TIME, XYZ, Trajectory, distinct_points

# Work for a whole call, which its lines share by their sizes.
SPARE_WORK = 100_000_000


@cython.cfunc
def simplify_tracks(
    given: Geometry, tolerance: float, measure: cython.int
) -> tuple[Geometry, bool]:
    """The result, and whether each of its lines is proved to have the fewest vertices."""
    given.require_kinds(LINE_STRING, LINE_STRING, "geom", "made of lines")
    _require_dimension(given, measure)
    total: cython.longlong = 0
    for line in range(given.path_count()):
        start, stop = given.path_start(line), given.path_stop(line)
        total += distinct_points(given.points, start, stop, measure).size
    result = given.blank(given.kind, 0)
    is_optimal: cython.bint = True
    for line in range(given.path_count()):
        start, stop = given.path_start(line), given.path_stop(line)
        track = Trajectory(given.points, start, stop, measure, tolerance)
        choice = _Choice(track, SPARE_WORK * track.count // total)
        is_optimal &= choice.kept.size <= choice.lower_bound
        result.points.add_copy(given.points, start)
        for rank in range(1, choice.kept.size - 1):
            poll()
            result.points.add_copy(given.points, track.origins.items[choice.kept.items[rank]])
        if stop - start > 1:
            result.points.add_copy(given.points, stop - 1)
        result.end_path()
        result.end_part(LINE_STRING)
    return result, bool(is_optimal)


@cython.cfunc
def _require_dimension(given: Geometry, measure: cython.int) -> cython.void:
    if measure == TIME and not given.has_m:
        raise InvalidInputError(
            "geom must have M for measure 'time'",
            "Put each fix's time in M, as with ST_MakePointM, or pass measure => 'xy'.",
        )
    if measure == XYZ and not given.has_z:
        raise InvalidInputError("geom must have Z for measure 'xyz'", "Pass measure => 'xy'.")


@cython.final
@cython.no_gc
@cython.cclass
class _Choice:
    """The vertices that one track keeps."""

    track: Trajectory
    shortcuts: Shortcuts
    spare: cython.longlong  # Its share of SPARE_WORK.
    kept: IntList
    lower_bound: cython.int  # No result has fewer.

    def __init__(self, track: Trajectory, spare: cython.longlong) -> None:
        self.track = track
        self.spare = spare
        self.kept = IntList()
        self.kept.push(0)
        if track.tolerance == 0 or track.count <= 2:
            for vertex in range(1, track.count):
                poll()
                if vertex == track.count - 1 or not track.is_straight(vertex):
                    self.kept.push(vertex)
            self.lower_bound = self.kept.size
            return
        self.shortcuts = Shortcuts(track)
        self.lower_bound = self._extend_to(track.count - 1) + 1
        if self._is_one_point():
            self._leave_home()

    @cython.cfunc
    def _extend_to(self, last: cython.int) -> cython.int:
        """Returns a lower bound on the shortcuts that it takes."""
        first = self.kept.items[self.kept.size - 1]
        search = ShortcutSearch(self.shortcuts, first, last, self.spare)
        path: Ints = search.path()
        move_to_corners(self.shortcuts, path)
        for rank in range(1, len(path)):
            self.kept.push(path[rank])
        return search.lower_bound

    @cython.cfunc
    def _is_home(self, vertex: cython.int) -> cython.bint:
        origins = self.track.origins
        return self.track.given.coincide(origins.items[0], origins.items[vertex])

    @cython.cfunc
    def _is_one_point(self) -> cython.bint:
        for rank in range(1, self.kept.size):
            if not self._is_home(self.kept.items[rank]):
                return False
        return True

    @cython.cfunc
    def _leave_home(self) -> cython.void:
        """A line with only one x and y is invalid, so it keeps another if the track has one."""
        last = self.track.count - 1
        away = furthest_vertex(Chord(self.track), 0, last)
        if self._is_home(away):
            away = 1
            while away < last and self._is_home(away):
                poll()
                away += 1
            if away == last:
                return
        self.lower_bound = max(self.lower_bound, 3)
        if not self._is_enough(away):
            away = self._one_that_is_enough(away)
        self.kept.size = 1
        self._extend_to(away)
        self._extend_to(last)

    @cython.cfunc
    def _one_that_is_enough(self, otherwise: cython.int) -> cython.int:
        self.track.work.allow(self.spare)
        for vertex in range(1, self.track.count - 1):
            poll()
            if self.track.work.is_over():
                return otherwise
            if self._is_enough(vertex):
                return vertex
        self.lower_bound = max(self.lower_bound, 4)
        return otherwise

    @cython.cfunc
    def _is_enough(self, vertex: cython.int) -> cython.bint:
        """Whether this vertex and the ends make a valid result."""
        return (
            not self._is_home(vertex)
            and self.shortcuts.exists(0, vertex)
            and self.shortcuts.exists(vertex, self.track.count - 1)
        )
