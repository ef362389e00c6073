"""Shortest paths along boundaries and cuts, for shapes whose tour does not hold them all.

Nodes are the vertices where paths branch. The boundary between two nodes is one link, a chain.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.dilation.candidates import distance
from pg_generalize._kernels.geometry.arrays import (
    IntList,
    grown_floats,
    new_flags,
    new_floats,
    new_ints,
)
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.work import Work

# A search that has expanded this many nodes tries a spanning tree before it goes on.
_PATIENCE: Final = 40


@cython.final
@cython.cclass
class AugmentedGraph:
    """Cut i joins `starts[i]` and `ends[i]`. Links come in pairs, and those of the cuts first."""

    is_removed: Flags  # By cut: no path takes it.
    cuts_taken: IntList  # Those on the path last found.
    work: Work  # Counts the links tried.
    _points: Points
    _cut_count: cython.int
    _search: cython.int  # The number of the current search.
    _goal: cython.int
    _last_link: Ints  # By node: the head of its list of links.
    _chain: Ints  # For a vertex within a chain its forward link, or else NONE.
    _parent_link: Ints  # By node: the link that the search came by.
    _reached_in: Ints  # By node: the last search that reached it.
    _expanded_in: Ints  # By node: the last search that tried its links.
    _link_end: IntList
    _earlier_link: IntList  # The next in its node's list.
    _link_length: Floats  # By pair.
    _behind: Floats  # For a vertex within a chain, the length from the chain's start.
    _behind_error: Floats  # What rounding took from that.
    _ahead: Floats  # The length to the chain's end.
    _path_length: Floats  # By node, as of `_reached_in`.
    _frontier: MinHeap
    _tree_link: Ints  # By node: the link to its parent in the spanning tree.
    _level: Ints  # By node: its depth in that tree.
    _next_rebuild: cython.longlong  # The work after which the tree is stale.

    def __init__(self, region: Region, starts: Ints, ends: Ints, work: Work) -> None:
        self._points = region.mesh.points
        count = self._points.count
        self._cut_count = len(starts)
        self.is_removed = new_flags(self._cut_count)
        self.cuts_taken = IntList()
        self.work = work
        self._search = self._next_rebuild = 0
        self._link_end = IntList()
        self._earlier_link = IntList()
        self._link_length = new_floats(16)
        self._last_link = new_ints(count)
        self._chain = new_ints(count)
        self._behind = new_floats(count)
        self._behind_error = new_floats(count)
        self._ahead = new_floats(count)
        self._path_length = new_floats(count)
        self._parent_link = new_ints(count)
        self._reached_in = new_ints(count)
        self._expanded_in = new_ints(count)
        for vertex in range(count):
            self._last_link[vertex] = self._chain[vertex] = NONE

        is_node = new_flags(count)
        for cut in range(self._cut_count):
            is_node[starts[cut]] = is_node[ends[cut]] = True
            self._add_link(starts[cut], ends[cut], distance(self._points, starts[cut], ends[cut]))
        self._add_chains(region, is_node)

    @cython.cfunc
    def _add_link(self, start: cython.int, end: cython.int, length: float) -> cython.void:
        poll()
        pair = self._link_end.size // 2
        if pair == len(self._link_length):
            self._link_length = grown_floats(self._link_length, 2 * pair)
        self._link_length[pair] = length
        for _ in range(2):
            self._earlier_link.push(self._last_link[start])
            self._last_link[start] = self._link_end.push(end)
            start, end = end, start

    @cython.cfunc
    def _add_chains(self, region: Region, is_node: Flags) -> cython.void:
        mesh = region.mesh
        successor = new_ints(self._points.count)
        is_met = new_flags(self._points.count)
        edges = IntList()
        for edge in range(3 * mesh.triangle_count):
            if region.is_boundary(edge):
                poll()
                edges.push(edge)
                vertex = mesh.origin[edge]
                is_node[vertex] |= is_met[vertex]
                is_met[vertex] = True
                successor[vertex] = mesh.target(edge)
        for index in range(edges.size):
            edge = edges.items[index]
            if is_node[mesh.origin[edge]]:
                self._add_chain(mesh.origin[edge], mesh.target(edge), successor, is_node)
        for vertex in range(self._points.count):
            if is_met[vertex] and not is_node[vertex] and self._chain[vertex] == NONE:
                is_node[vertex] = True
                self._add_chain(vertex, successor[vertex], successor, is_node)

    @cython.cfunc
    def _add_chain(
        self, start: cython.int, second: cython.int, successor: Ints, is_node: Flags
    ) -> cython.void:
        """Sums with their rounding errors, so that a short stretch of a long chain is precise."""
        length = distance(self._points, start, second)
        error = 0.0
        vertex = second
        while not is_node[vertex]:
            poll()
            self._chain[vertex] = self._link_end.size
            self._behind[vertex], self._behind_error[vertex] = length, error
            step = distance(self._points, vertex, successor[vertex])
            longer = length + step
            error += min(length, step) - (longer - max(length, step))
            length = longer
            vertex = successor[vertex]
        self._add_link(start, vertex, length + error)
        vertex = second
        while not is_node[vertex]:
            poll()
            self._ahead[vertex] = (length - self._behind[vertex]) + (
                error - self._behind_error[vertex]
            )
            vertex = successor[vertex]

    @cython.cfunc
    def find_path(self, start: cython.int, goal: cython.int, enough: float, limit: float) -> float:
        """The length of a path up to `enough`, or else of the shortest. Infinite beyond `limit`.

        The search is A*.
        """
        poll()
        self.cuts_taken.size = 0
        chain = self._chain[start]
        best: float = INFINITY
        if chain != NONE and chain == self._chain[goal]:
            best = abs(
                (self._behind[goal] - self._behind[start])
                + (self._behind_error[goal] - self._behind_error[start])
            )
            if best <= enough:
                return best

        self._search += 1
        self._goal = goal
        self._frontier = MinHeap()
        if chain == NONE:
            self._reach(start, 0, NONE, limit)
        else:
            behind = self._behind[start] + self._behind_error[start]
            self._reach(self._link_end.items[chain + 1], behind, NONE, limit)
            self._reach(self._link_end.items[chain], self._ahead[start], NONE, limit)
        last: cython.int = NONE
        patience = _PATIENCE
        while not self._frontier.is_empty():
            node = self._frontier.pop()
            if self._expanded_in[node] == self._search:
                continue
            self._expanded_in[node] = self._search
            path = self._path_length[node]
            if path + self._last_stretch(node) < best:
                best, last = path + self._last_stretch(node), node
            if best <= enough or path + distance(self._points, node, goal) >= best:
                break
            patience -= 1
            if patience == 0:
                path_in_tree = self._path_in_tree(start, goal, enough)
                if path_in_tree < INFINITY:
                    return path_in_tree
                self.cuts_taken.size = 0
            link = self._last_link[node]
            while link != NONE:
                poll()
                self.work.add(1)
                if self._is_present(link):
                    longer = path + self._link_length[link // 2]
                    self._reach(self._link_end.items[link], longer, link, limit)
                link = self._earlier_link.items[link]
        if best > limit:
            return INFINITY

        while last != NONE and self._parent_link[last] != NONE:
            link = self._parent_link[last]
            if link // 2 < self._cut_count:
                self.cuts_taken.push(link // 2)
            last = self._link_end.items[link ^ 1]
        return best

    @cython.cfunc
    def _reach(self, node: cython.int, path: float, link: cython.int, limit: float) -> cython.void:
        if self._reached_in[node] == self._search and (
            self._path_length[node] <= path or self._expanded_in[node] == self._search
        ):
            return
        estimate = path + distance(self._points, node, self._goal)
        if estimate <= limit:
            self._reached_in[node] = self._search
            self._path_length[node] = path
            self._parent_link[node] = link
            self._frontier.push(node, estimate)

    @cython.cfunc
    def _last_stretch(self, node: cython.int) -> float:
        """The path from `node` to the goal that passes no other node."""
        goal = self._goal
        chain = self._chain[goal]
        if chain == NONE:
            return 0 if node == goal else INFINITY
        stretch: float = INFINITY
        if node == self._link_end.items[chain + 1]:
            stretch = self._behind[goal] + self._behind_error[goal]
        if node == self._link_end.items[chain]:
            stretch = min(stretch, self._ahead[goal])
        return stretch

    @cython.cfunc
    def _is_present(self, link: cython.int) -> cython.bint:
        return link // 2 >= self._cut_count or not self.is_removed[link // 2]

    @cython.cfunc
    def _build_tree(self) -> cython.void:
        """A breadth-first forest of the links present. Roots are on level 1."""
        self._tree_link = new_ints(self._points.count)
        self._level = new_ints(self._points.count)
        self._next_rebuild = self.work.spent + 8 * cython.cast(cython.longlong, self._points.count)
        queue = IntList()
        done = 0
        for root in range(self._points.count):
            if self._level[root] == 0 and self._last_link[root] != NONE:
                self._level[root] = 1
                queue.push(root)
            while done < queue.size:
                node = queue.items[done]
                done += 1
                link = self._last_link[node]
                while link != NONE:
                    poll()
                    other = self._link_end.items[link]
                    if self._level[other] == 0 and self._is_present(link):
                        self._level[other] = self._level[node] + 1
                        self._tree_link[other] = link ^ 1
                        queue.push(other)
                    link = self._earlier_link.items[link]

    @cython.cfunc
    def _path_in_tree(self, start: cython.int, goal: cython.int, enough: float) -> float:
        """Infinite unless it is up to `enough`. With few cuts, A* would try every dead end."""
        if self.work.spent >= self._next_rebuild:
            self._build_tree()
        path = 0.0
        for _ in range(2):
            if self._chain[start] != NONE:
                path += self._ahead[start]
                start = self._link_end.items[self._chain[start]]
            start, goal = goal, start
        while start != goal and path <= enough:
            poll()
            self.work.add(1)
            if self._level[start] < self._level[goal]:
                start, goal = goal, start
            link = self._tree_link[start]
            if self._level[start] == 1 or not self._is_present(link):
                return INFINITY
            if link // 2 < self._cut_count:
                self.cuts_taken.push(link // 2)
            path += self._link_length[link // 2]
            start = self._link_end.items[link]
        return path if path <= enough else INFINITY
