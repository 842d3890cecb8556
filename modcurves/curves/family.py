"""The (u, v) at which P has order N, as the source of a map, and the maps between these that change the level."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.program import Formula, Program, ProgramBuilder, pruned
from modcurves.arithmetic.rings import K
from modcurves.curves.models import CurveModel
from modcurves.errors import CuspError, InputError, MethodError, NotOnCurveError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.forms import tate
from modcurves.forms.eisenstein import definitions
from modcurves.forms.sampling import nearby_in_family
from modcurves.validation import brief
from modcurves.weierstrass.velu import velu_t


@dataclass(frozen=True, repr=False)
class Family(CurveModel):
    """Y₁(N), whose equation is kept as the recurrence for ψ_N(P). Up to level 3, (u, v) are free."""

    level: int = 1

    @classmethod
    def of(cls, level: int) -> "Family":
        return cls(f"X1({level})", "affine", 0, ("u", "v"), (), tuple(factorization(level)), level)

    def checked(self, coordinates: Sequence[object], field: Field) -> tuple[Value, ...]:
        point, level = tuple(map(field.element, coordinates)), self.level
        if len(point) != 2:
            raise InputError(f"a point of {self.name} has the coordinates u, v, not {brief(coordinates)}")
        (u, v), where = point, f"(u, v) = {brief(point)}"
        # The recurrence divides by v. On the line v = 0, the equation is a power of u.
        if level > 3 and (u if v == 0 else tate.recurrence(level)(u, v)[0]) != 0:
            raise NotOnCurveError(f"{where} is not on {self.name}: P does not have order {level}")
        curve, marked = tate.family(level, *self._normalised(point)), (0 * u, 0 * u)
        if any(curve.multiply(level // p, marked) is None for p in factorization(level)):
            raise NotOnCurveError(f"{where} is not on {self.name}: the order of P is a proper divisor of {level}")
        return point

    def _normalised(self, point: Sequence[K]) -> tuple[K, ...]:
        """Every point that is given or found passes through here."""
        if tate.family(self.level, *point).discriminant == 0:
            raise CuspError(f"(u, v) = {brief(tuple(point))} is a cusp: its cubic is singular")
        return tuple(point)

    def nearby(self, point: Sequence[K], field: Field) -> Iterator[list[Local[K]]]:
        if field.characteristic in self.bad_primes:
            raise MethodError(
                f"the formula is 0/0 here, and {self.name} has bad reduction at p = {field.characteristic}"
            )
        return nearby_in_family(self.level, point, field)


def change_of_point(level: int, multiple: int, kernel: int, lower: int) -> Program:
    """(E, P) ↦ (E/C, the image of [multiple]P), where C ⊂ ⟨P⟩ has order `kernel` and the image has order `lower`."""
    builder = ProgramBuilder("u", "v")
    curve = tate.family(level, *builder.inputs)
    xs, ys, _ = tate.add_multiples(builder, level // 2)

    def point(k: int) -> tuple[Formula, Formula]:
        """X and 2Y + a₁X + a₃, which is odd."""
        index = min(k % level, -k % level) - 1
        return xs[index], (2 * ys[index] + curve.a1 * xs[index] + curve.a3) * (1 if 2 * (k % level) <= level else -1)

    # Vélu's isogeny sums these over a coset.
    subgroup = range(level // kernel, level, level // kernel)
    x, y = (Formula.sum(point(multiple + k)[i] for k in (0, *subgroup)) for i in (0, 1))
    abscissas = [point(k)[0] for k in subgroup]
    first, second = Formula.sum(abscissas), Formula.sum(each * each for each in abscissas)
    x, y = builder.let("x", x - first), builder.let("y", y)
    twice_t = velu_t(curve.b2, curve.b4, len(subgroup), first, second)
    b2, b4 = builder.let("b2", curve.b2), builder.let("b4", curve.b4 - 5 * twice_t)
    # With the image at the origin, the curve has a₃ = y, 2a₄ + a₁a₃ = n and 4a₂ + a₁² = b.
    n, b = builder.let("n", (6 * x + b2) * x + b4), builder.let("b", 12 * x + b2)
    if lower == 2:
        builder.let("u_image", b, 4)
        builder.let("v_image", n, 2)
    elif lower == 3:
        builder.let("u_image", n, y)
        builder.let("v_image", y)
    else:
        a1 = builder.let("A1", n, y)
        a2 = builder.let("A2", b - a1 * a1, 4)
        builder.let("u_image", y - a1 * a2, y)
        builder.let("v_image", -(a2**3), y**2)
    return pruned(builder.finish("u_image", "v_image"))


def quotient_curve(level: int, kernel: int) -> Program:
    """(E, P) ↦ E/C as Y² = X³ + uX + v, where C ⊂ ⟨P⟩ has order `kernel`."""
    builder = ProgramBuilder("u", "v")
    builder.steps += definitions(level, {})
    builder.let("u_image", -Formula.name(f"G{kernel}"), 48)
    builder.let("v_image", Formula.name(f"H{kernel}"), 864)
    return pruned(builder.finish("u_image", "v_image"))
