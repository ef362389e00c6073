"""A beam search for the fewest links between two fixed vertices.

Level k holds a few places that k links can reach: those farthest along the input, and unlike each
other. They sample the chain-stabbing wedges of §4.5. Each level gets past the one before, so the
time is linear.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.rays import Rays
from pg_generalize._kernels.simplify.tube import Tube

_WIDTH: Final = 12
# Two places are alike if their offsets from the input differ by less than this share of the radius.
_ALIKE: Final = 0.2
# The search then commits to its best path, which bounds its memory and costs a link at most.
_MAX_STATES: Final = 1 << 17
_OWN_LINKS_CHECKED: Final = 12
_NO_PARENT: Final = -1


@cython.final
@cython.cclass
class BeamSearch:
    tube: Tube
    obstacles: LinkIndex | None  # If set, it avoids them and its own links, and may fail.
    _rays: Rays
    _states: Chain  # The places kept, level after level.
    _parents: IntList  # For each state.
    _trail: IntList  # The states of one path, backwards.
    _ranking: MinHeap  # The proposals, the farthest first.
    _offsets: Floats  # The x and y from each state of the new level to its position.

    def __init__(self, tube: Tube) -> None:
        self.tube = tube
        self.obstacles = None
        self._rays = Rays(tube)
        self._states = Chain(64)
        self._parents = IntList(64)
        self._trail = IntList()
        self._ranking = MinHeap()
        self._offsets = new_floats(2 * _WIDTH)

    @cython.cfunc
    @cython.exceptval(-1)
    def extend(
        self, chain: Chain, x: float, y: float, end: float, max_links: cython.int
    ) -> cython.bint:
        """Continues the chain to (x, y) at position `end`. No vertex on the way may be pinned."""
        states, rays = self._states, self._rays
        is_thorough: cython.bint = self.obstacles is not None
        self._restart(chain)
        level = 0
        for _ in range(max_links):
            level_end = states.count
            rays.start_level(states.position[level], end)
            for state in range(level, level_end):
                poll()
                # The rays miss a link that uses the tolerance exactly. The direct one may.
                may_finish: cython.bint = rays.explore(states, state, is_thorough) or state == 0
                if may_finish and self._finishes(state, x, y, end):
                    self._write(chain, state)
                    chain.add(x, y, end)
                    return True
                rays.step(states, state)
            self._select()
            level = level_end
            if level == states.count:
                break
            if level > _MAX_STATES:
                self._write(chain, level)
                self._restart(chain)
                level = 0
        return False

    @cython.cfunc
    def _restart(self, chain: Chain) -> cython.void:
        self._states.count = self._parents.size = 0
        self._states.add_copy(chain, chain.count - 1)
        self._parents.push(_NO_PARENT)

    @cython.cfunc
    def _write(self, chain: Chain, state: cython.int) -> cython.void:
        while state > 0:
            self._trail.push(state)
            state = self._parents.items[state]
        while self._trail.size > 0:
            chain.add_copy(self._states, self._trail.pop())

    @cython.cfunc
    @cython.exceptval(-1)
    def _finishes(self, state: cython.int, x: float, y: float, end: float) -> cython.bint:
        states = self._states
        goal = states.add(x, y, end)
        finishes: cython.bint = self.tube.admits(states, state, goal) and not self._is_blocked(
            state, goal
        )
        states.count -= 1
        return finishes

    @cython.cfunc
    def _select(self) -> cython.void:
        """Makes the next level from the proposals, the farthest first."""
        tube, states, found, offsets = self.tube, self._states, self._rays.found, self._offsets
        level = states.count
        for proposal in range(found.count):
            self._ranking.push(proposal, -found.position[proposal])
        while not self._ranking.is_empty() and states.count - level < _WIDTH:
            proposal = self._ranking.pop()
            parent = self._rays.parents.items[proposal]
            x, y, position = found.x[proposal], found.y[proposal], found.position[proposal]
            offset_x, offset_y = tube.x_from(x, position), tube.y_from(y, position)
            vertex = vertex_at_or_before(position)
            offset_x, offset_y = tube.frames.local(vertex, offset_x, offset_y)
            alike = _ALIKE * tube.radius[vertex]
            for rank in range(states.count - level):
                dx, dy = offset_x - offsets[2 * rank], offset_y - offsets[2 * rank + 1]
                if dx * dx + dy * dy < alike * alike:
                    break
            else:
                state = states.add(x, y, position)
                if self._is_blocked(parent, state):
                    states.count -= 1
                else:
                    self._parents.push(parent)
                    offsets[2 * (state - level)] = offset_x
                    offsets[2 * (state - level) + 1] = offset_y
        self._ranking.clear()

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_blocked(self, parent: cython.int, state: cython.int) -> cython.bint:
        if self.obstacles is None:
            return False
        states = self._states
        later = parent
        for _ in range(_OWN_LINKS_CHECKED):
            earlier = self._parents.items[later]
            if earlier == _NO_PARENT:
                break
            if self.obstacles.contacts.clash(states, parent, state, states, earlier, later):
                return True
            later = earlier
        return self.obstacles.blocks(states, parent, state)
