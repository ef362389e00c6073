"""A beam search for the fewest links between two fixed vertices.

Level k holds a few places that k links can reach: those farthest along the input, and unlike each
other. They sample the chain-stabbing wedges of §4.5. Each level gets past the one before, so the
time is linear.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.lower_bound import ForcedTurns
from pg_generalize._kernels.simplify.proposals import Proposals
from pg_generalize._kernels.simplify.rays import Rays
from pg_generalize._kernels.simplify.tube import Tube

_WIDTH: Final = 12
# Among obstacles each place costs far more, and more of them save no links.
_THOROUGH_WIDTH: Final = 6
# The search then commits to its best path, which bounds its memory and costs a link at most.
_MAX_STATES: Final = 1 << 17
_OWN_LINKS_CHECKED: Final = 12
_NO_PARENT: Final = -1


@cython.final
@cython.cclass
class BeamSearch:
    tube: Tube
    obstacles: LinkIndex | None  # If set, it avoids them and its own links, and may fail.
    turns: ForcedTurns | None  # If set, counted back from the end. Hopeless places are left out.
    _proposals: Proposals
    _rays: Rays
    _states: Chain  # The places kept, level after level.
    _parents: IntList  # For each state.
    _trail: IntList  # The states of one path, backwards.

    def __init__(self, tube: Tube) -> None:
        self.tube = tube
        self.obstacles = self.turns = None
        self._proposals = Proposals(tube)
        self._rays = Rays(tube, self._proposals)
        self._states = Chain(64)
        self._parents = IntList(64)
        self._trail = IntList()

    @cython.cfunc
    def extend(
        self, chain: Chain, x: float, y: float, end: float, max_links: cython.int
    ) -> cython.bint:
        """Continues the chain to (x, y) at position `end`. No vertex on the way may be pinned."""
        states, rays = self._states, self._rays
        is_thorough: cython.bint = self.obstacles is not None
        self._restart(chain)
        level = 0
        for links in range(max_links):
            level_end = states.count
            front = max(states.position[level], self._hopeless_until(max_links - links - 1, end))
            rays.start_level(level, front, end, is_thorough)
            for state in range(level, level_end):
                poll()
                # The rays miss a link that uses the tolerance exactly. The direct one may.
                may_finish: cython.bint = rays.explore(states, state) or state == 0
                if may_finish and self._finishes(state, x, y, end):
                    self._write(chain, state)
                    chain.add(x, y, end)
                    return True
                if is_thorough or state == level:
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
    def _hopeless_until(self, links: cython.int, end: float) -> float:
        """From a position that is not beyond this one, so many links cannot get to the end."""
        if links == 0:
            return end
        turns = self.turns
        return turns.cuts[links - 1] if turns is not None and links <= turns.cut_count else 0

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
        states, proposals = self._states, self._proposals
        level = states.count
        proposals.rank()
        while states.count - level < (_WIDTH if self.obstacles is None else _THOROUGH_WIDTH):
            proposal = proposals.take()
            if proposal < 0:
                break
            parent = proposals.parents.items[proposal]
            state = states.add_copy(proposals.places, proposal)
            if self._is_held(parent, state) and not self._is_blocked(parent, state):
                self._parents.push(parent)
            else:
                states.count -= 1
                proposals.refuse(proposal)

    @cython.cfunc
    def _is_held(self, parent: cython.int, state: cython.int) -> cython.bint:
        """The input's next vertex can always stand for itself, so the search gets on."""
        tube, states = self.tube, self._states
        if tube.holds(states.x[state], states.y[state], states.position[state]):
            return True
        states.position[state] = vertex_at_or_before(states.position[parent]) + 1
        return states.position[state] > self._proposals.front and tube.is_on_vertex(states, state)

    @cython.cfunc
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
