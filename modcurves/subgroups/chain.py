"""A group of matrices as a chain of four stabilisers (Schreier and Sims), so that it is never listed.

The links fix the line of the lower row, then d, then a, and then b. No orbit is longer than the projective line.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from math import prod

from modcurves.subgroups.matrices import IDENTITY, Matrix2, determinant, inverse, projective_line, reduced, times


class StabiliserChain:
    """The group that some matrices generate modulo N.

    >>> chain = StabiliserChain(5, [(1, 1, 0, 1), (2, 0, 0, 1)])
    >>> chain.order, (4, 3, 0, 1) in chain, (1, 0, 0, 2) in chain
    (20, True, False)
    """

    def __init__(self, level: int, generators: Iterable[Matrix2] = ()) -> None:
        self.level, self._lines, one = level, projective_line(level)[1], reduced(IDENTITY, level)
        #: At each depth, an element of that stabiliser for each value of its `_key`.
        self.links = [{self._key(depth, one): one} for depth in range(4)]
        self.generators: list[list[Matrix2]] = [[], [], [], []]
        for g in generators:
            self.add(g)

    def _key(self, depth: int, g: Matrix2) -> int:
        """It tells apart the right cosets of the next stabiliser."""
        return int(self._lines[g[2], g[3]]) if depth == 0 else g[(3, 0, 1)[depth - 1]]

    def _has(self, g: Matrix2, start: int) -> bool:
        for depth in range(start, 4):
            if (known := self.links[depth].get(self._key(depth, g))) is None:
                return False
            g = times(g, inverse(known, self.level), self.level)
        return True

    def __contains__(self, g: Matrix2) -> bool:
        return self._has(reduced(g, self.level), 0)

    def add(self, g: Matrix2, depth: int = 0) -> bool:
        """Enlarge the stabiliser at a depth. It returns whether the element was new."""
        n = self.level
        if self._has(g := reduced(g, n), depth):
            return False
        link, generators = self.links[depth], self.generators[depth]
        generators.append(g)
        waiting = [times(known, g, n) for known in link.values()]
        while waiting:
            if (key := self._key(depth, h := waiting.pop())) not in link:
                link[key] = h
                waiting += (times(h, s, n) for s in generators)
            elif depth < 3:
                self.add(times(h, inverse(link[key], n), n), depth + 1)
        return True

    @property
    def order(self) -> int:
        return prod(map(len, self.links))

    def __iter__(self) -> Iterator[Matrix2]:
        n = self.level
        for first, second, third, fourth in product(*(link.values() for link in self.links)):
            yield times(times(fourth, third, n), times(second, first, n), n)

    def _least(self, g: Matrix2, start: int) -> Matrix2:
        """One element of the coset of g under the stabiliser at `start`, which does not depend on g."""
        n = self.level
        for depth in range(start, 4):
            coset = [times(h, g, n) for h in self.links[depth].values()]
            g = min(((h[2:], determinant(h, n), h)[depth - 1], h) for h in coset)[1]  # what the later links keep
        return g

    def canonical_generators(self) -> tuple[Matrix2, ...]:
        """A few generators that depend only on the group."""
        smaller, found = StabiliserChain(self.level), list[Matrix2]()
        for depth in (3, 2, 1, 0):
            for key in sorted(self.links[depth]):
                if key not in smaller.links[depth]:
                    found.append(self._least(self.links[depth][key], depth + 1))
                    smaller.add(found[-1])
        return tuple(found)
