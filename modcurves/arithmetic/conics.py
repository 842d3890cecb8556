"""Whether a smooth conic has a rational point, by Lagrange's descent on Legendre's equation."""

from math import prod

from flint import fmpq, fmpq_mat, fmpz, fmpz_mpoly

from modcurves.arithmetic.primes import crt, factorization, kronecker

Triple = tuple[int, int, int]


def _squarefree(n: int) -> tuple[int, int]:
    """(d, s) with n = d·s²."""
    root = prod(p ** (e // 2) for p, e in factorization(abs(n)).items())
    return n // root**2, root


def _legendre(a: int, b: int) -> Triple | None:
    """A solution of w² = a·x² + b·y² other than 0, as (w, x, y), for squarefree a and b; None if there is none.

    If t² − a = b·m, then b·m is a norm from Q(√a). So b is one just if m is, and m is smaller.
    """
    if abs(a) > abs(b):
        swapped = _legendre(b, a)
        return swapped and (swapped[0], swapped[2], swapped[1])
    if 1 in (a, b):
        return (1, 1, 0) if a == 1 else (1, 0, 1)
    primes = list(factorization(abs(b)))
    if b == -1 or any(p > 2 and kronecker(a, p) < 0 for p in primes):
        return None
    t = int(crt([[a % 2 if p == 2 else int(fmpz(a % p).sqrtmod(p))] for p in primes], primes)[0])
    m, root = _squarefree((t * t - a) // b)
    if (smaller := _legendre(a, m)) is None:
        return None
    w, x, y = smaller
    return w * t + a * x, w + t * x, m * root * y


def gram_matrix(conic: fmpz_mpoly) -> fmpq_mat:
    return fmpq_mat(
        [[conic.derivative(i).derivative(k)(*[0] * conic.context().nvars()) for k in range(3)] for i in range(3)]
    )


def conic_point(conic: fmpz_mpoly) -> list[fmpq] | None:
    """A rational point, or None, which is then proven.

    >>> from modcurves.arithmetic.functions import integer_ring
    >>> x, y, z = integer_ring("x", "y", "z").gens()
    >>> conic_point(x * x + y * y - 3 * z * z), conic_point(x * x + y * y - 2 * z * z)
    (None, [2, 2, 2])
    """
    gram, basis, values = gram_matrix(conic), list[fmpq_mat](), list[fmpq]()
    for k in range(3):  # an orthogonal basis, unless a point turns up on the way
        vector = fmpq_mat([[int(i == k) for i in range(3)]])
        for earlier, value in zip(basis, values, strict=True):
            vector -= earlier * ((vector * gram * earlier.transpose())[0, 0] / value)
        if (value := (vector * gram * vector.transpose())[0, 0]) == 0:
            return vector.entries()
        basis.append(vector)
        values.append(value)
    ratios = [-value / values[2] for value in values[:2]]
    (a, first), (b, second) = (_squarefree(int(r.p * r.q)) for r in ratios)
    if (solution := _legendre(a, b)) is None:
        return None
    w, x, y = solution
    return (basis[0] * (x * ratios[0].q) / first + basis[1] * (y * ratios[1].q) / second + basis[2] * w).entries()
