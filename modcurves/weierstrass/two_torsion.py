"""Supersingular curves Y² = X(X² + aX + b): the paper's search over F_p, and its 2-isogeny step."""

import numpy as np
from flint import fq_default

from modcurves import limits
from modcurves.arithmetic.correlation import correlation, legendre_table
from modcurves.arithmetic.pickling import context_of
from modcurves.arithmetic.primes import least_nonresidue
from modcurves.errors import InputError
from modcurves.fields.pairs import as_element
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.memory import require_memory
from modcurves.validation import Integer, as_prime

TwoTorsionModel = tuple[fq_default, fq_default]


def supersingular_curve(p: Integer) -> tuple[int, int]:
    """(a, b) with Y² = X(X² + aX + b) supersingular over F_p, for an odd prime p: the paper's Step 1.

    For p ≡ 1 mod 4 it is the least c at which Y² = (X − c)(X² − d) has p + 1 points, and p may be up to
    `limits.MAX_SEARCH_PRIME`. For larger p see `supersingular_j`.

    >>> supersingular_curve(103), supersingular_curve(13)
    ((0, 102), (4, 2))
    """
    p = as_prime(p, "p")
    if p == 2:
        raise InputError("p must be odd: a supersingular curve in characteristic 2 has no point of order 2")
    if p % 4 == 3:
        return 0, p - 1
    as_prime(p, "p", limits.MAX_SEARCH_PRIME, "the curve search; supersingular_j takes any p")
    require_memory(150 * p, "the curve search")
    d, symbols = least_nonresidue(p), legendre_table(p)
    traces = correlation(symbols, symbols[(np.arange(p, dtype=np.int64) ** 2 - d) % p])
    c = int(np.flatnonzero(traces == 0)[0])
    return 2 * c % p, (c * c - d) % p


def model_j(model: TwoTorsionModel) -> fq_default:
    a, b = model
    return 256 * (a * a - 3 * b) ** 3 / (b * b * (a * a - 4 * b))


def two_isogenous(model: TwoTorsionModel) -> list[TwoTorsionModel]:
    """The three quotients by points of order 2, which must be rational over the model's `quadratic_field`."""
    a, b = model
    root = quadratic_field(int(context_of(a).prime())).square_root(a * a - 4 * b)
    if root is None:
        raise InputError("the points of order 2 must lie over F_{p²}, but a² − 4b is not a square there")
    moved = [(a + 3 * r, -a * r - 2 * b) for r in ((root - a) / 2, (-root - a) / 2)]
    return [(-2 * a, a * a - 4 * b) for a, b in (model, *moved)]


def two_isogeny_step(p: Integer, a: object, b: object) -> list[tuple[Pair, Pair]]:
    """The models (a′, b′) of the three curves 2-isogenous to Y² = X(X² + aX + b): the paper's Step 2.

    a and b are integers or pairs in F_{p²}, where the curve must have all its points of order 2.
    The quotient by (0, 0) comes first.

    >>> two_isogeny_step(7, 0, -1)
    [((0, 0), (4, 0)), ((1, 0), (1, 0)), ((6, 0), (1, 0))]
    """
    p = as_prime(p, "p")
    field = quadratic_field(p)
    a, b = (field.from_pair(*as_element(x, p, name)) for x, name in ((a, "a"), (b, "b")))
    if p == 2 or (b * (a * a - 4 * b)).is_zero():
        raise InputError("Y² = X(X² + aX + b) must be smooth: 2b(a² − 4b) ≠ 0")
    first, *others = ((field.pair(x), field.pair(y)) for x, y in two_isogenous((a, b)))
    return [first, *sorted(others)]
