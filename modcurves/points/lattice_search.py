"""Rational points of bounded height on a canonical or normal model, by lattice reduction along p-adic arcs.

The points that reduce to one point over F_p are the values P(s) of a power series, for s in Z_p. So they all lie in the
lattice that its coefficients span, and a smaller disc of s gives a sparser lattice. Once only two vectors of a reduced
basis are short, every point of small height in the disc lies on one line, which is cut with the curve exactly. The idea
is Elkies' (Rational points near curves), in the p-adic form of Watkins (Searching for points p-adically).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import gcd

from flint import fmpz, fmpz_mat, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod

from modcurves.arithmetic import hensel
from modcurves.arithmetic.linear import IntegerRows, hermite_basis, short_basis
from modcurves.arithmetic.primes import primes_between
from modcurves.arithmetic.program import Formula
from modcurves.curves.curve import Curve
from modcurves.errors import ProofError
from modcurves.fields.context import Value
from modcurves.fields.prime import prime_field
from modcurves.forms.traces import count_points
from modcurves.points.finite import model_points
from modcurves.progress import task

_PRIMES_TRIED = 8


def line_section(equations: Iterable[Callable[[Sequence[fmpz_poly]], fmpz_poly]], basis: IntegerRows) -> fmpz_poly:
    """The polynomial of the t for which the equations vanish at first + t·second."""
    line, common = [fmpz_poly(list(pair)) for pair in zip(*basis, strict=True)], fmpz_poly(0)
    for f in equations:
        if (common := common.gcd(f(line))).degree() == 0:
            break
    return common


class _Search:
    def __init__(self, curve: Curve, height: int) -> None:
        self.model, self.height = curve.model, height
        self.equations = list(map(Formula.from_polynomial, self.model.equations))
        g = len(self.model.variables)
        #: The square of the greatest length of a point.
        self.bound = g * height * height
        good = islice((p for p in primes_between(2, 200) if p not in self.model.bad_primes), _PRIMES_TRIED)
        self.p = min(good, key=lambda p: count_points(curve.group, p, p) * p ** (self.depth(p) - 1))
        # Three short vectors that agree modulo M up to scaling have minors divisible by M². So with this modulus, which
        # allows for the slack of LLL, the lattice of a single point has at most two, and the search ends.
        self.digits = next(k for k in range(2, 2**g * self.bound) if self.p**k > 2**g * self.bound)
        self.ring = fmpz_mod_poly_ctx(self.p**self.digits)
        self._identity = [[self.p**self.digits * (i == k) for i in range(g)] for k in range(g)]

    def depth(self, p: int) -> int:
        """The m at which discs of radius p^−m have lattices with no short vector, if nothing is special."""
        return next(m for m in range(1, 99) if p ** (m * (len(self.model.variables) - 1)) > self.bound)

    def _values(self, equation: Formula, point: Sequence[Value]) -> Value:
        return equation(dict(zip(self.model.variables, point, strict=True)))

    def arc(self, point: list[int]) -> list[fmpz_mod_poly]:
        """P(s), with one coordinate 1 and another linear in s."""
        p, chart = self.p, max(k for k, x in enumerate(point) if x)
        free = [k for k in range(len(point)) if k != chart]
        rows: Value = (
            (formula, [nmod(f.derivative(k)(*point), p) for k in free])
            for formula, f in zip(self.equations, self.model.equations, strict=True)
        )
        tangent: Value = hensel.tangent(rows, len(free) - 1)
        if tangent is None:
            raise ProofError(f"the model of {self.model.name} is singular modulo {p}")
        arc = [self.ring([x]) for x in point]
        (parameter,) = (k for i, k in enumerate(free) if i not in tangent.corrections)
        arc[parameter] += self.ring([0, p])
        for _ in range(self.digits - 1):  # each round makes one more digit right
            errors = [self._values(formula, arc) for formula in tangent.conditions]
            for i, weights in tangent.corrections.items():
                arc[free[i]] -= sum(error * int(c) for c, error in zip(weights, errors, strict=True))
        return arc

    def _short_part(self, arc: Sequence[fmpz_mod_poly]) -> list[list[fmpz]]:
        """The start of a reduced basis, whose span holds every short vector: the rest stick out too far."""
        rows = [[int(f[k]) for f in arc] for k in range(max(f.length() for f in arc))]
        basis = short_basis(hermite_basis(rows + self._identity))
        vectors = fmpz_mat(basis)
        gram = (vectors * vectors.transpose()).tolist()
        size, volume = len(basis), fmpz_mat(gram).det()
        while size:
            smaller = fmpz_mat([row[: size - 1] for row in gram[: size - 1]]).det() if size > 1 else fmpz(1)
            if volume <= self.bound * smaller:
                break
            size, volume = size - 1, smaller
        return basis[:size]

    def _on_line(self, basis: Sequence[Sequence[fmpz]]) -> Iterator[list[fmpz]]:
        if all(self._values(f, basis[0]) == 0 for f in self.equations):
            yield list(basis[0])
        equations = (partial(self._values, f) for f in self.equations)
        for factor, _ in line_section(equations, basis[::-1]).factor()[1] if len(basis) == 2 else ():
            if factor.degree() == 1:
                yield [factor[1] * second - factor[0] * first for first, second in zip(*basis, strict=True)]

    def discs(self, arc: Sequence[fmpz_mod_poly], depth: int) -> Iterator[Sequence[fmpz_mod_poly]]:
        """The arc cut into p^depth smaller ones."""
        if not depth:
            yield arc
        for centre in range(self.p) if depth else ():
            smaller = self.ring([centre, self.p])
            yield from self.discs([f.compose(smaller) for f in arc], depth - 1)

    def in_disc(self, arc: Sequence[fmpz_mod_poly]) -> Iterator[tuple[int, ...]]:
        if len(basis := self._short_part(arc)) > 2:
            for smaller in self.discs(arc, 1):
                yield from self.in_disc(smaller)
            return
        for vector in self._on_line(basis) if basis else ():
            common = gcd(*map(int, vector)) * (1 if next(x for x in reversed(vector) if x) > 0 else -1)
            point = tuple(int(x) // common for x in vector)
            if max(map(abs, point)) <= self.height:
                yield point


def lattice_search(curve: Curve, height: int) -> set[tuple[int, ...]]:
    """Every rational point whose coprime integer coordinates are at most `height` in size."""
    search, found = _Search(curve, height), set[tuple[int, ...]]()
    points, depth = model_points(curve, prime_field(search.p)), search.depth(search.p) - 1
    scales = (next(x for x in reversed(point) if x != 0) for point in points)
    arcs = (search.arc([int(x / c) for x in point]) for point, c in zip(points, scales, strict=True))
    with task(f"{curve.group.name}: the search", len(points) * search.p**depth) as report:
        for done, disc in enumerate(disc for arc in arcs for disc in search.discs(arc, depth)):
            report(done)
            found.update(search.in_disc(disc))
    return found
