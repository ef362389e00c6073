"""Tries out a new place for one vertex, or for the two ends of a link."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import nearest_t, norm
from pg_generalize._kernels.simplify.chain import (
    Chain,
    position_on,
    vertex_at_or_after,
    vertex_at_or_before,
)
from pg_generalize._kernels.simplify.frames import FLAT, Frames

# Which ends of a link move, as bits.
START: Final = 1
END: Final = 2
BOTH_ENDS: Final = 3
# A vertex slides by at most this share of the link that it shortens.
_LONGEST_SLIDE: Final = 0.4
_EDGE: Final = 0.995


@cython.final
@cython.cclass
class Move:
    """`trial` is `chain`, but for the vertices from `first` to `last`, until a move has ended."""

    chain: Chain
    trial: Chain
    first: cython.int
    last: cython.int
    x: Floats  # The input, to which positions refer.
    y: Floats
    radius: float
    frames: Frames  # For each vertex of the input.

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.frames = FLAT
        self.trial = Chain(chain.count)
        for vertex in range(chain.count):
            poll()
            self.trial.add_copy(chain, vertex)

    @cython.cfunc
    def follow(self, x: Floats, y: Floats, radius: float) -> cython.void:
        self.x, self.y, self.radius = x, y, radius

    @cython.cfunc
    def jump(self, vertex: cython.int, target: cython.int) -> cython.void:
        """Puts a vertex on one of the input."""
        self.first = self.last = vertex
        self.trial.move(vertex, self.x[target], self.y[target], target)

    @cython.cfunc
    def shift(self, vertex: cython.int, dx: float, dy: float) -> cython.void:
        """Moves a vertex by this much, and from there straight back into the tube."""
        trial = self.trial
        self.first = self.last = vertex
        trial.x[vertex] += dx
        trial.y[vertex] += dy
        self._match(vertex)
        self._pull_in(vertex)

    @cython.cfunc
    def shift_anchor(self, first: cython.int, dx: float, dy: float) -> float:
        """The same for both ends of a triangle, whose positions stay. Returns `area_to_left`."""
        chain, trial = self.chain, self.trial
        self.first, self.last = first, first + 3
        trial.x[first] += dx
        trial.y[first] += dy
        self._pull_in(first)
        trial.x[self.last], trial.y[self.last] = trial.x[first], trial.y[first]
        dx, dy = trial.x[first] - chain.x[first], trial.y[first] - chain.y[first]
        chord_x = chain.x[first + 1] - chain.x[first + 2]
        chord_y = chain.y[first + 1] - chain.y[first + 2]
        return 0.5 * (dx * chord_y - dy * chord_x)

    @cython.cfunc
    def _pull_in(self, vertex: cython.int) -> cython.void:
        trial = self.trial
        back_x, back_y = self._to_input(trial, vertex)
        distance = self._length(trial, vertex, back_x, back_y)
        if distance > self.radius:
            share = 1 - _EDGE * self.radius / distance
            trial.x[vertex] += share * back_x
            trial.y[vertex] += share * back_y

    @cython.cfunc
    def slide(
        self, link: cython.int, ends: cython.int, start_offset: float, end_offset: float
    ) -> cython.void:
        """Moves these ends to where the neighbours meet the link's new line, or towards there."""
        chain = self.chain
        self.first = link if ends & START else link + 1
        self.last = link + 1 if ends & END else link
        dx, dy = chain.x[link + 1] - chain.x[link], chain.y[link + 1] - chain.y[link]
        length = norm(dx, dy)
        dx, dy = dx / length, dy / length
        slope = (end_offset - start_offset) / length
        for vertex in range(self.first, self.last + 1):
            far = vertex - 1 if vertex == link else vertex + 1
            offset = start_offset if vertex == link else end_offset
            x, y = chain.x[vertex], chain.y[vertex]
            way_x, way_y = chain.x[far] - x, chain.y[far] - y
            across = way_y * dx - way_x * dy
            approach = across - slope * (way_x * dx + way_y * dy)
            t = offset / approach if approach * across > 0 else 1e9 if offset * across > 0 else -1e9
            longest = _LONGEST_SLIDE * length / norm(way_x, way_y)
            t = max(-longest, min(t, _LONGEST_SLIDE))
            self.trial.x[vertex], self.trial.y[vertex] = x + t * way_x, y + t * way_y
            distance = self._match(vertex)
            if distance > self.radius:
                # The distance is about convex in t, so its chord leads back inside.
                before = self.distance(vertex)
                t *= max(_EDGE * self.radius - before, 0.0) / (distance - before)
                self.trial.move(vertex, x + t * way_x, y + t * way_y, self.trial.position[vertex])
                self._match(vertex)

    @cython.cfunc
    def distance(self, vertex: cython.int) -> float:
        """From a vertex of the chain to the point that it stands for."""
        dx, dy = self._to_input(self.chain, vertex)
        return self._length(self.chain, vertex, dx, dy)

    @cython.cfunc
    @cython.inline
    def _length(self, chain: Chain, vertex: cython.int, dx: float, dy: float) -> float:
        return sqrt(self.frames.squared(vertex_at_or_before(chain.position[vertex]), dx, dy))

    @cython.cfunc
    @cython.inline
    def _to_input(self, chain: Chain, vertex: cython.int) -> tuple[cython.double, cython.double]:
        index = vertex_at_or_before(chain.position[vertex])
        t = chain.position[vertex] - index
        dx, dy = self.x[index] - chain.x[vertex], self.y[index] - chain.y[vertex]
        if t > 0:
            dx += t * (self.x[index + 1] - self.x[index])
            dy += t * (self.y[index + 1] - self.y[index])
        return dx, dy

    @cython.cfunc
    def _match(self, vertex: cython.int) -> float:
        """Lets a vertex stand for the nearest point of the input in reach, and returns how far."""
        trial = self.trial
        x, y = trial.x[vertex], trial.y[vertex]
        earliest, latest = trial.position[vertex - 1], trial.position[vertex + 1]
        first, last = vertex_at_or_before(earliest), vertex_at_or_after(latest)
        start = nearest = vertex_at_or_before(trial.position[vertex] + 0.5)
        dx, dy = self.frames.local(start, self.x[start] - x, self.y[start] - y)
        least = dx * dx + dy * dy
        for step in range(-1, 2, 2):
            index = start + step
            while first <= index <= last:
                poll()
                dx, dy = self.frames.local(index, self.x[index] - x, self.y[index] - y)
                if dx * dx + dy * dy < least:
                    nearest, least = index, dx * dx + dy * dy
                elif dx * dx + dy * dy > self.radius * self.radius:
                    break
                index += step
        least = INFINITY
        for index in range(max(min(nearest, start) - 1, first), min(max(nearest, start) + 1, last)):
            if nearest - 1 <= index <= nearest or start - 1 <= index <= start:
                from_x, from_y = self.frames.local(index, x - self.x[index], y - self.y[index])
                dx, dy = self.x[index + 1] - self.x[index], self.y[index + 1] - self.y[index]
                dx, dy = self.frames.local(index, dx, dy)
                t = nearest_t(from_x, from_y, dx, dy)
                position = position_on(index, t, sqrt(dx * dx + dy * dy), self.radius)
                dx, dy = from_x - t * dx, from_y - t * dy
                if dx * dx + dy * dy < least and earliest < position < latest:
                    trial.position[vertex], least = position, dx * dx + dy * dy
        return sqrt(least) if least < INFINITY else 0

    @cython.cfunc
    def area_to_left(self) -> float:
        """What the move adds to the area on the chain's left."""
        old, new = self.chain, self.trial
        x, y = old.x[self.first], old.y[self.first]
        area = 0.0
        for a in range(self.first - 1, self.last + 1):
            area += (new.x[a] - x) * (new.y[a + 1] - y) - (new.y[a] - y) * (new.x[a + 1] - x)
            area -= (old.x[a] - x) * (old.y[a + 1] - y) - (old.y[a] - y) * (old.x[a + 1] - x)
        return 0.5 * area

    @cython.cfunc
    def keep(self) -> cython.void:
        trial = self.trial
        for vertex in range(self.first, self.last + 1):
            self.chain.move(vertex, trial.x[vertex], trial.y[vertex], trial.position[vertex])

    @cython.cfunc
    def take_back(self) -> cython.void:
        chain = self.chain
        for vertex in range(self.first, self.last + 1):
            self.trial.move(vertex, chain.x[vertex], chain.y[vertex], chain.position[vertex])


@cython.cfunc
@cython.exceptval(check=False)
def yardstick(radius: float, length: float, residual: float) -> float:
    """The area against which a link's gains count. It is less for a short or a close link."""
    width = min(radius, 0.25 * length)
    return min(width * width, residual + 0.03 * width * width)


@cython.cfunc
@cython.inline
def link_length(chain: Chain, link: cython.int) -> float:
    dx, dy = chain.x[link + 1] - chain.x[link], chain.y[link + 1] - chain.y[link]
    return norm(dx, dy)
