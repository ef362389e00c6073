"""Every optimal hull over a range of lambda.

A hull's cost is a line in lambda, and the optimal costs are the lower envelope of those lines. A
probe where two known lines cross either finds a new hull or proves a breakpoint.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

# A hull that wins by less than this share of the cost is a rounding error.
_NOISE = 1e-13


@dataclass
class CostLine:
    probed_at: float  # A lambda at which its hull is optimal.
    length: float
    area: float
    # Where the next hull takes over. None until no other can lie between the two.
    ends_at: float | None = None

    def cost(self, lam: float) -> float:
        return lam * self.length + (1 - lam) * self.area


class LowerEnvelope:
    """The hulls known so far, by rising lambda. `measure` gives an optimum's length and area.

    If that hull is new, `keep` is called next with the same lambda.
    """

    def __init__(
        self,
        measure: Callable[[float], tuple[float, float]],
        low: float,
        high: float,
        keep: Callable[[float], object] | None = None,
    ) -> None:
        self._measure = measure
        self._keep = keep
        self._low = low
        self._lines: list[CostLine] = []
        self._insert(0, CostLine(low, *measure(low)))
        self._insert(1, CostLine(high, *measure(high), ends_at=high))

    def ranges(self, max_hulls: int | None) -> list[tuple[float, float, float]]:
        """For each hull its range, and a lambda that gives it."""
        self._trim_ends()
        if max_hulls is None:
            index = 0
            while index < len(self._lines):
                self._settle(index)
                index += 1
            chosen = self._lines
        else:
            chosen = self._spread(max_hulls)
        ranges = [self._range(line) for line in chosen]
        # Near 1, the two ends of a range can round to one float.
        return [(start, end, lam) for start, end, lam in ranges if start < end] or ranges[:1]

    def _probe(self, index: int) -> None:
        """Looks between a line and the next."""
        line, after = self._lines[index : index + 2]
        gain, shortening = after.area - line.area, line.length - after.length
        lam = gain / (gain + shortening) if gain + shortening > 0 else after.probed_at
        lam = min(max(lam, line.probed_at), after.probed_at)
        found = CostLine(lam, *self._measure(lam))
        if found.cost(lam) < min(line.cost(lam), after.cost(lam)) * (1 - _NOISE):
            self._insert(index + 1, found)
        else:
            line.ends_at = lam

    def _insert(self, index: int, line: CostLine) -> None:
        self._lines.insert(index, line)
        if self._keep is not None:
            self._keep(line.probed_at)

    def _settle(self, index: int) -> float:
        """Where a line ends."""
        while (end := self._lines[index].ends_at) is None:
            self._probe(index)
        return end

    def _index(self, line: CostLine) -> int:
        index = bisect_left(self._lines, line.probed_at, key=lambda known: known.probed_at)
        while self._lines[index] is not line:
            index += 1
        return index

    def _range(self, line: CostLine) -> tuple[float, float, float]:
        end = self._settle(self._index(line))
        while (index := self._index(line)) > 0 and self._lines[index - 1].ends_at is None:
            self._probe(index - 1)
        return self._settle(index - 1) if index > 0 else self._low, end, line.probed_at

    def _trim_ends(self) -> None:
        """Drops the hulls at either end that are optimal only there, or are the other again."""
        for side in (-1, 0):
            while len(self._lines) > 1:
                start, end, _ = self._range(self._lines[side])
                if start < end:
                    break
                self._lines.pop(side)

    def _spread(self, count: int) -> list[CostLine]:
        """For each of `count` even steps in length, the nearest hull that is not taken yet."""
        first, last = self._lines[0], self._lines[-1]
        taken = {id(first): first} if count == 1 else {id(first): first, id(last): last}
        for step in range(1, count - 1):
            if len(taken) == len(self._lines) and all(
                line.ends_at is not None for line in self._lines
            ):
                break
            length = first.length + (last.length - first.length) * step / (count - 1)
            if line := self._nearest(length, taken):
                taken[id(line)] = line
        return [line for line in self._lines if id(line) in taken]

    def _nearest(self, length: float, taken: dict[int, CostLine]) -> CostLine | None:
        """Probes until all between `length` and the next free line on each side is settled."""
        while True:
            lines = self._lines
            after = bisect_left(lines, -length, key=lambda line: -line.length)
            low, high = max(after - 1, 0), min(after, len(lines) - 1)
            while low > 0 and id(lines[low]) in taken:
                low -= 1
            while high < len(lines) - 1 and id(lines[high]) in taken:
                high += 1
            gaps = [index for index in range(low, high) if lines[index].ends_at is None]
            if not gaps:
                free = [line for line in (lines[low], lines[high]) if id(line) not in taken]
                return min(free, key=lambda line: abs(line.length - length), default=None)
            self._probe(min(gaps, key=lambda index: abs(index + 1 - after)))
