"""Proposes where the link from one vertex of the result could end.

The wedge of directions that meet the following discs is narrowed until it closes. Its two sides
act as the windows of §3.1, which every longer path crosses, so most proposals lie on them. The
wedge ignores the order of the visits; each ray is then walked to enforce it (Lemma 12).
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.wedge import RayWedge
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.metric import MISSED
from pg_generalize._kernels.simplify.tube import Tube

# Each step uses slightly smaller discs than the next, so that a tangent survives rounding.
_WEDGE_SHARE: Final = 1 - 2e-6
_RAY_SHARE: Final = 1 - 1e-6
_STOPS_ON_A_WINDOW: Final = 3


@cython.final
@cython.cclass
class Rays:
    tube: Tube
    found: Chain  # One level's proposals. The link to each from its parent keeps the bound.
    parents: IntList  # For each proposal, the state that it was seen from.
    _wedge: RayWedge
    _x: float  # Where the rays start: at the state `_parent`.
    _y: float
    _front: float  # Proposals stand for positions beyond this one, up to `_end`.
    _end: float
    _parent: cython.int
    _first: cython.int  # The discs to stab are `_first` to `_last`.
    _last: cython.int

    def __init__(self, tube: Tube) -> None:
        self.tube = tube
        self.found = Chain(64)
        self.parents = IntList(64)
        self._wedge = RayWedge()

    @cython.cfunc
    def start_level(self, front: float, end: float) -> cython.void:
        self.found.count = self.parents.size = 0
        self._front = front
        self._end = end
        self._last = vertex_at_or_after(end) - 1

    @cython.cfunc
    @cython.exceptval(-1)
    def explore(self, states: Chain, state: cython.int, is_thorough: cython.bint) -> cython.bint:
        """Adds proposals. Returns False if one link cannot get from the state to the end.

        A thorough look also proposes short links, for when the long ones are blocked.
        """
        self._x, self._y, self._parent = states.x[state], states.y[state], state
        self._first = vertex_at_or_before(states.position[state]) + 1
        if self._first > self._last:
            return True
        swept = self._sweep(self._last)
        if swept + 1 > self._front:
            walked = self._fan(swept, is_thorough)
            if walked < swept:
                # Discs that no ray reaches in order have narrowed the wedge for nothing.
                self._fan(self._sweep(walked), is_thorough)
            if is_thorough and walked > self._first:
                self._fan(self._sweep((self._first + walked) // 2), is_thorough)
        return swept >= self._last - 1

    @cython.cfunc
    def step(self, states: Chain, state: cython.int) -> cython.void:
        """Proposes the input's next vertex, which is always within the bound."""
        vertex = vertex_at_or_before(states.position[state]) + 1
        if self._front < vertex <= self._last:
            x, y = self.tube.x[vertex], self.tube.y[vertex]
            self.found.add(x, y, max(self.tube.advance(x, y, vertex, self._end), 1.0 * vertex))
            self.parents.push(state)

    @cython.cfunc
    @cython.exceptval(-1)
    def _sweep(self, last: cython.int) -> cython.int:
        """Narrows the wedge by the discs up to `last` at most. Returns the last one that it met."""
        tube, wedge = self.tube, self._wedge
        wedge.is_full = True
        reached = 0.0
        checkpoint = self._first + 64
        for vertex in range(self._first, last + 1):
            if vertex & 15 == 0:
                poll()
            dx, dy = tube.x[vertex] - self._x, tube.y[vertex] - self._y
            radius = tube.radius[vertex] * _WEDGE_SHARE - 2 * tube.rounding
            distance = sqrt(dx * dx + dy * dy)
            if tube.frames.is_flat:
                if distance + radius < reached or not wedge.narrow(dx, dy, radius, vertex):
                    return vertex - 1
            elif distance > 0:
                depth = radius * distance / tube.frames.curved_length(vertex, dx, dy)
                if distance + depth < reached or not tube.frames.narrow(
                    wedge, vertex, dx, dy, radius
                ):
                    return vertex - 1
                radius = depth
            reached = max(reached, distance - radius)
            if vertex == checkpoint:
                # A wedge that far outruns its rays at every link would take quadratic time.
                early = self._first + (vertex - self._first) // 8
                if not wedge.is_full and self._cast(0.5, early, early, False) < early:
                    return vertex
                checkpoint += vertex - self._first
        return last

    @cython.cfunc
    @cython.exceptval(-1)
    def _fan(self, swept: cython.int, is_thorough: cython.bint) -> cython.int:
        """Casts rays across the wedge. Returns the last disc that one visited in order."""
        wedge = self._wedge
        if wedge.is_full:
            return swept
        walked = self._cast(0.5, self._first if is_thorough else swept, swept, True)
        walked = max(walked, self._cast(0, wedge.right_disc, swept, True))
        return max(walked, self._cast(1, wedge.left_disc, swept, True))

    @cython.cfunc
    @cython.exceptval(-1)
    def _cast(
        self, t: float, first_stop: cython.int, last: cython.int, offers: cython.bint
    ) -> cython.int:
        """Walks the ray at t from right to left. Returns the last disc that it visits in order."""
        tube, wedge = self.tube, self._wedge
        ray_x = wedge.right_x + t * (wedge.left_x - wedge.right_x)
        ray_y = wedge.right_y + t * (wedge.left_y - wedge.right_y)
        length = sqrt(ray_x * ray_x + ray_y * ray_y)
        walked = self._first - 1
        if not length > 1e-9:
            return walked
        ray_x, ray_y = ray_x / length, ray_y / length
        stop = max(first_stop, vertex_at_or_before(self._front))
        stride = (last - stop) // _STOPS_ON_A_WINDOW + 1
        near = far = 0.0
        is_flat: cython.bint = tube.frames.is_flat
        for vertex in range(self._first, last + 1):
            if vertex & 15 == 0:
                poll()
            dx, dy = tube.x[vertex] - self._x, tube.y[vertex] - self._y
            radius = tube.radius[vertex] * _RAY_SHARE - tube.rounding
            if is_flat:
                along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
                if not -radius <= across <= radius:
                    break
                half_chord = sqrt(radius * radius - across * across)
            else:
                along, half_chord = tube.frames.curved_chord(vertex, dx, dy, ray_x, ray_y, radius)
            if half_chord == MISSED or along + half_chord < near:
                break
            near, far = max(near, along - half_chord), along + half_chord
            walked = vertex
            if vertex == stop and vertex < last:
                along = max(near, along)
                self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)
                stop += stride
        if offers and walked >= self._first:
            self._offer_last(ray_x, ray_y, walked, near, far)
        return walked

    @cython.cfunc
    def _offer_last(
        self, ray_x: float, ray_y: float, vertex: cython.int, near: float, far: float
    ) -> cython.void:
        """Proposes points in the ray's last disc, and on to where it leaves the tube after it."""
        tube = self.tube
        for half in range(3):
            along = near + 0.5 * half * (far - near)
            self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)
        dx, dy = tube.x[vertex + 1] - tube.x[vertex], tube.y[vertex + 1] - tube.y[vertex]
        drift = dx * ray_y - dy * ray_x
        if drift == 0 or dx * ray_x + dy * ray_y <= 0:
            return
        radius = tube.radius[vertex] * _RAY_SHARE - tube.rounding
        wall = radius * tube.frames.width(vertex, dx, dy)
        aside = dx * (self._y - tube.y[vertex]) - dy * (self._x - tube.x[vertex])
        leaves = ((wall if drift > 0 else -wall) - aside) / drift
        if far < leaves < 1e120:
            for half in range(1, 3):
                along = far + 0.5 * half * (leaves - far)
                self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)

    @cython.cfunc
    def _offer(self, x: float, y: float, vertex: cython.int) -> cython.void:
        if x != self._x or y != self._y:
            position = self.tube.advance(x, y, vertex, self._end)
            if position > self._front:
                self.found.add(x, y, position)
                self.parents.push(self._parent)
