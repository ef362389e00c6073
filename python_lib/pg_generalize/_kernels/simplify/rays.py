"""Proposes where the link from one vertex of the result could end.

The wedge of directions that meet the following discs is narrowed until it closes. Its side towards
the disc that closed it is a window of §3.1, which a longer path crosses, so most proposals lie on
it. A window adds little if it lies behind one that another vertex has given. The wedge ignores the
order of the visits; each ray is then walked to enforce it (Lemma 12).
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import copysign, fabs, sqrt

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.wedge import RayWedge
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.frames import MISSED
from pg_generalize._kernels.simplify.proposals import Proposals
from pg_generalize._kernels.simplify.tube import Tube

# Each step uses slightly smaller discs than the next, so that a tangent survives rounding.
_WEDGE_SHARE: Final = 1 - 2e-6
_RAY_SHARE: Final = 1 - 1e-6
_STOPS_ON_A_WINDOW: Final = 6
# What a ray proposes: nothing, the point where it enters its last disc, or points all along.
_NOTHING: Final = 0
_ENTRY: Final = 1
_ALL_ALONG: Final = 2


@cython.final
@cython.no_gc
@cython.cclass
class _Window:
    """Of one level's rays on one side, the last that got farthest."""

    side: cython.int  # 1 for the left, -1 for the right.
    ray_x: float
    ray_y: float
    walked: cython.int  # Its last disc.

    def __init__(self, side: cython.int) -> None:
        self.side = side


@cython.final
@cython.cclass
class Rays:
    """The link to each proposal from its parent keeps the bound, if the tube holds the proposal."""

    tube: Tube
    _proposals: Proposals
    _wedge: RayWedge
    _turn: cython.int  # The side on which the disc lies that closed the wedge, or 0 if none did.
    _left: _Window
    _right: _Window
    _x: float  # Where the rays start: at the state `_parent`.
    _y: float
    _is_thorough: cython.bint
    _leader: cython.int  # The level's farthest state.
    _parent: cython.int
    _first: cython.int  # The discs to stab are `_first` to `_last`.
    _last: cython.int

    def __init__(self, tube: Tube, proposals: Proposals) -> None:
        self.tube = tube
        self._proposals = proposals
        self._wedge = RayWedge()
        self._left, self._right = _Window(1), _Window(-1)

    @cython.cfunc
    def start_level(
        self, leader: cython.int, front: float, end: float, is_thorough: cython.bint
    ) -> cython.void:
        """A thorough look casts all rays, and short ones too, for when the best are blocked."""
        self._proposals.start_level(front, end)
        self._leader, self._is_thorough = leader, is_thorough
        self._last = vertex_at_or_after(end) - 1
        self._left.walked = self._right.walked = -1

    @cython.cfunc
    def explore(self, states: Chain, state: cython.int) -> cython.bint:
        """Adds proposals. Returns False if one link cannot get from the state to the end."""
        self._x, self._y, self._parent = states.x[state], states.y[state], state
        self._first = vertex_at_or_before(states.position[state]) + 1
        if self._first > self._last:
            return True
        swept = self._sweep(self._last)
        if swept + 1 > self._proposals.front and not self._wedge.is_full:
            walked = self._fan(swept) if self._is_thorough else self._windows(swept)
            if walked < swept:
                # Discs that no ray reaches in order have narrowed the wedge for nothing.
                self._fan(self._sweep(walked))
            if self._is_thorough and walked > self._first:
                self._fan(self._sweep((self._first + walked) // 2))
        return swept >= self._last - 1

    @cython.cfunc
    def step(self, states: Chain, state: cython.int) -> cython.void:
        """Proposes the input's next vertex, which is always within the bound."""
        tube, vertex = self.tube, vertex_at_or_before(states.position[state]) + 1
        if self._proposals.front < vertex <= self._last:
            self._proposals.add(tube.x[vertex], tube.y[vertex], vertex, state)

    @cython.cfunc
    def _sweep(self, last: cython.int) -> cython.int:
        """Narrows the wedge by the discs up to `last` at most. Returns the last one that it met."""
        tube, wedge = self.tube, self._wedge
        wedge.is_full = True
        self._turn = 0
        reached = 0.0
        checkpoint = self._first + 64
        for vertex in range(self._first, last + 1):
            poll()
            dx, dy = tube.x[vertex] - self._x, tube.y[vertex] - self._y
            radius = tube.radius[vertex] * _WEDGE_SHARE - 2 * tube.rounding
            distance = sqrt(dx * dx + dy * dy)
            if tube.frames.is_flat:
                if distance + radius < reached:
                    return vertex - 1
                if not wedge.narrow(dx, dy, radius, vertex):
                    self._turn = _side_of(wedge, dx, dy)
                    return vertex - 1
            elif distance > 0:
                depth = radius * distance / tube.frames.curved_length(vertex, dx, dy)
                if distance + depth < reached:
                    return vertex - 1
                if not tube.frames.narrow(wedge, vertex, dx, dy, radius):
                    self._turn = _side_of(wedge, dx, dy)
                    return vertex - 1
                radius = depth
            reached = max(reached, distance - radius)
            if vertex == checkpoint:
                # A wedge that far outruns its rays at every link would take quadratic time.
                early = self._first + (vertex - self._first) // 8
                if not wedge.is_full and self._cast_middle(early, early, _NOTHING) < early:
                    return vertex
                checkpoint += vertex - self._first
        return last

    @cython.cfunc
    def _windows(self, swept: cython.int) -> cython.int:
        """As `_fan`, with only the rays that promise something. `swept` if none does."""
        wedge = self._wedge
        walked = max(
            self._window(self._right, wedge.right_x, wedge.right_y, wedge.right_disc, swept),
            self._window(self._left, wedge.left_x, wedge.left_y, wedge.left_disc, swept),
        )
        if walked < 0:
            return swept
        # After a sharp turn, a path may leave the last disc on its near side, and miss the window.
        offers = _ENTRY if self._turn != 0 and walked == swept else _ALL_ALONG
        return max(walked, self._cast_middle(swept, swept, offers))

    @cython.cfunc
    @cython.inline
    def _window(
        self, best: _Window, ray_x: float, ray_y: float, disc: cython.int, swept: cython.int
    ) -> cython.int:
        """Casts a side of the wedge, which touches this disc. Returns -1 if that is no use."""
        if self._turn == -best.side and self._parent != self._leader:
            return -1
        if best.walked >= swept and best.side * (ray_x * best.ray_y - ray_y * best.ray_x) > 0:
            return -1
        walked = self._cast(ray_x, ray_y, disc, swept, _ALL_ALONG)
        if walked >= best.walked:
            best.ray_x, best.ray_y, best.walked = ray_x, ray_y, walked
        return walked

    @cython.cfunc
    def _fan(self, swept: cython.int) -> cython.int:
        """Casts rays across the wedge. Returns the last disc that one visited in order."""
        wedge = self._wedge
        if wedge.is_full:
            return swept
        walked = self._cast_middle(self._first if self._is_thorough else swept, swept, _ALL_ALONG)
        right = self._cast(wedge.right_x, wedge.right_y, wedge.right_disc, swept, _ALL_ALONG)
        left = self._cast(wedge.left_x, wedge.left_y, wedge.left_disc, swept, _ALL_ALONG)
        return max(walked, right, left)

    @cython.cfunc
    def _cast_middle(
        self, first_stop: cython.int, last: cython.int, offers: cython.int
    ) -> cython.int:
        wedge = self._wedge
        x, y = wedge.left_x + wedge.right_x, wedge.left_y + wedge.right_y
        length = norm(x, y)
        if not length > 1e-9:
            return self._first - 1
        return self._cast(x / length, y / length, first_stop, last, offers)

    @cython.cfunc
    def _cast(
        self,
        ray_x: float,
        ray_y: float,
        first_stop: cython.int,
        last: cython.int,
        offers: cython.int,
    ) -> cython.int:
        """Walks a unit ray. Returns the last disc that it visits in order."""
        tube = self.tube
        walked = self._first - 1
        stop = max(first_stop, vertex_at_or_before(self._proposals.front))
        stride = (last - stop) // _STOPS_ON_A_WINDOW + 1
        near = far = 0.0
        is_flat: cython.bint = tube.frames.is_flat
        for vertex in range(self._first, last + 1):
            poll()
            dx, dy = tube.x[vertex] - self._x, tube.y[vertex] - self._y
            radius = tube.radius[vertex] * _RAY_SHARE - tube.rounding
            if is_flat:
                along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
                if not fabs(across) <= radius:
                    break
                half_chord = sqrt(radius * radius - across * across)
            else:
                along, half_chord = tube.frames.curved_chord(vertex, dx, dy, ray_x, ray_y, radius)
                if half_chord == MISSED:
                    break
            if along + half_chord < near:
                break
            near, far = max(near, along - half_chord), along + half_chord
            walked = vertex
            if vertex == stop and vertex < last:
                along = max(near, along)
                self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)
                stop += stride
        if offers != _NOTHING and walked >= self._first:
            self._offer(self._x + near * ray_x, self._y + near * ray_y, walked)
            if offers == _ALL_ALONG:
                self._offer_last(ray_x, ray_y, walked, near, far)
        return walked

    @cython.cfunc
    def _offer_last(
        self, ray_x: float, ray_y: float, vertex: cython.int, near: float, far: float
    ) -> cython.void:
        """Proposes points in the ray's last disc, and on to where it leaves the tube after it."""
        tube = self.tube
        for half in range(1, 3):
            along = near + 0.5 * half * (far - near)
            self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)
        dx, dy = tube.x[vertex + 1] - tube.x[vertex], tube.y[vertex + 1] - tube.y[vertex]
        drift = dx * ray_y - dy * ray_x
        if drift == 0:
            return
        radius = tube.radius[vertex] * _RAY_SHARE - tube.rounding
        wall = radius * tube.frames.width(vertex, dx, dy)
        aside = dx * (self._y - tube.y[vertex]) - dy * (self._x - tube.x[vertex])
        leaves = (copysign(wall, drift) - aside) / drift
        ahead = dx * (self._x - tube.x[vertex]) + dy * (self._y - tube.y[vertex])
        if far < leaves < 1e120 and ahead + leaves * (dx * ray_x + dy * ray_y) > 0:
            for half in range(1, 3):
                along = far + 0.5 * half * (leaves - far)
                self._offer(self._x + along * ray_x, self._y + along * ray_y, vertex)

    @cython.cfunc
    @cython.inline
    def _offer(self, x: float, y: float, vertex: cython.int) -> cython.void:
        if x != self._x or y != self._y:
            self._proposals.add(x, y, vertex, self._parent)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _side_of(wedge: RayWedge, x: float, y: float) -> cython.int:
    """1 if the point is left of the wedge's middle, else -1."""
    is_left: cython.int = (wedge.left_x + wedge.right_x) * y > (wedge.left_y + wedge.right_y) * x
    return 2 * is_left - 1
