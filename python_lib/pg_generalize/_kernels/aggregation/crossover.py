"""Partition crossover: takes the cheaper of two labellings in each place where they differ.

A connected set on which both agree is settled if it would do as a region by itself. The other
pieces fall into groups: two neighbours are in one if both are in dispute, or if either labelling
gives them one label. The groups' costs are independent. However they are chosen, each region holds
a settled set or is a region of one parent. So none is short or without an anchor.
"""

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.interrupts import poll


@cython.cfunc
def cross(graph: PieceGraph, best: Ints, rival: Ints) -> cython.void:
    """Changes `best`, which then costs no more than either did."""
    is_closed = _settled(graph, best, rival)
    group = IntList()
    for seed in range(graph.count):
        if best[seed] != rival[seed] and not is_closed[seed]:
            _list_group(graph, best, rival, seed, is_closed, group)
            if _saving(graph, best, rival, group) > 0:
                for slot in range(group.size):
                    best[group.items[slot]] = rival[group.items[slot]]


@cython.cfunc
def _settled(graph: PieceGraph, best: Ints, rival: Ints) -> Flags:
    is_settled, is_seen = new_flags(graph.count), new_flags(graph.count)
    pieces = IntList()
    for seed in range(graph.count):
        label = best[seed]
        if is_seen[seed] or not label == rival[seed] == graph.classes[seed]:
            continue
        is_seen[seed] = True
        area, done = 0.0, pieces.push(seed)
        while done < pieces.size:
            poll()
            piece = pieces.items[done]
            done += 1
            area += graph.areas[piece]
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                other = graph.neighbours[arc]
                if label == best[other] == rival[other] and not is_seen[other]:
                    is_seen[other] = True
                    pieces.push(other)
        while pieces.size > 0:
            is_settled[pieces.pop()] = area >= graph.table.min_areas[label]
    return is_settled


@cython.cfunc
def _list_group(
    graph: PieceGraph, best: Ints, rival: Ints, seed: cython.int, is_closed: Flags, group: IntList
) -> cython.void:
    group.size = 0
    is_closed[seed] = True
    done = group.push(seed)
    while done < group.size:
        poll()
        piece = group.items[done]
        done += 1
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            other = graph.neighbours[arc]
            if not is_closed[other] and (
                (best[piece] != rival[piece] and best[other] != rival[other])
                or best[piece] == best[other]
                or rival[piece] == rival[other]
            ):
                is_closed[other] = True
                group.push(other)


@cython.cfunc
def _saving(graph: PieceGraph, best: Ints, rival: Ints, group: IntList) -> float:
    saving = 0.0
    for slot in range(group.size):
        poll()
        piece = group.items[slot]
        if best[piece] == rival[piece]:
            continue
        saving += graph.class_change(piece, best[piece]) - graph.class_change(piece, rival[piece])
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            other = graph.neighbours[arc]
            # A border between two pieces in dispute is met from both sides.
            cost = graph.border_costs[arc] * (1.0 if best[other] == rival[other] else 0.5)
            if best[other] != best[piece]:
                saving += cost
            if rival[other] != rival[piece]:
                saving -= cost
    return saving
