"""Extensions of F_p and F_{p²} in which the points of a curve lie."""

from functools import cached_property
from random import Random
from typing import Any

from flint import fq_default

from modcurves.elliptic.twists import Curve
from modcurves.errors import require
from modcurves.fields.finite import random_element, roots, sparse_field
from modcurves.fields.polynomial_contexts import polynomials_over
from modcurves.fields.quadratic import quadratic_field
from modcurves.weierstrass.equation import Weierstrass


class Overfield:
    """F_{p^degree}, and the way between it and F_{p²}, or F_p if the degree is odd."""

    def __init__(self, p: int, degree: int) -> None:
        self._base, self._degree, self._random = quadratic_field(p), degree, Random(0)
        self.context = self._base.context if degree == 2 else sparse_field(p, degree, self._random)

    @cached_property
    def _z(self) -> fq_default:
        if self._base.p == 2:
            return roots(polynomials_over(self.context)([1, 1, 1]))[0]
        root: fq_default = self.context(-self._base.modulus[0]).sqrt()
        return root

    def up(self, x: fq_default) -> Any:
        a, b = self._base.pair(x)
        return x if self._degree == 2 else self._z * b + a if b else self.context(a)

    def down(self, x: fq_default) -> fq_default:
        if self._degree == 2:
            return x
        digits, b = x.to_list(), 0
        if any(digits[1:]):
            place, digit = next((i, int(c)) for i, c in enumerate(self._z.to_list()) if i and c)
            b = int(digits[place]) * pow(digit, -1, self._base.p)
            digits = (x - self._z * b).to_list()
        require(not any(digits[1:]), "the result lies over the curve's field")
        return self._base(int(digits[0]), b)

    def curve(self, curve: Curve) -> Curve:
        return Weierstrass(*map(self.up, curve))

    def random_point(self, curve: Curve) -> tuple[fq_default, fq_default]:
        """A seeded point of a curve over this field, which must have one beside the origin."""
        while True:
            x = random_element(self.context, self._random)
            linear, constant = curve.a1 * x + curve.a3, curve.equation(x, 0 * x)
            if self._base.p == 2:
                if found := roots(polynomials_over(self.context)([constant, linear, 1])):
                    return x, found[0]
            elif (square := linear * linear - 4 * constant).is_square():
                return x, (square.sqrt() - linear) / 2
