"""Cyclic isogenies of any degree, as chains of steps of prime degree."""

from collections.abc import Callable, Sequence
from math import prod

from modcurves import limits
from modcurves.arithmetic.primes import primes_between
from modcurves.elliptic.formulas import composed_formulas
from modcurves.elliptic.steps import IsogenyStep, Isomorphism, Velu
from modcurves.elliptic.subgroups import routes
from modcurves.elliptic.supersingular import is_supersingular_j
from modcurves.elliptic.twists import Equation
from modcurves.errors import LimitError, require
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.memory import require_memory
from modcurves.polynomials.composite import classical_degree
from modcurves.progress import task, track
from modcurves.validation import as_integer, brief, is_prime

_PRIMES = primes_between(2, limits.MAX_LEVEL)

Chain = tuple[Velu, ...]


def as_smooth_degree(value: object) -> list[int]:
    """The prime factors of a degree, ascending and with repeats."""
    rest, found = as_integer(value, "the degree ℓ", minimum=1), []
    for ell in _PRIMES:
        if rest == 1:
            break
        while rest % ell == 0:
            found.append(ell)
            rest //= ell
    if rest > 1:
        raise LimitError(
            f"the degree has the factor {brief(rest)}, whose primes are past the limit of {limits.MAX_LEVEL} for F_ℓ"
        )
    return found


def require_few(count: int) -> None:
    if count > limits.MAX_ISOGENIES:
        raise LimitError(
            f"there are {brief(count)} edges or more, past the limit of {limits.MAX_ISOGENIES} in one list"
        )


def _step_bytes(field: Field, ell: int) -> int:
    """A step holds its kernel and its two curves, and its sorting key as much in Python's integers."""
    return (ell // 2 + 15) * field.degree * (150 + field.characteristic.bit_length() // 4)


def _prime_steps(field: Field, curve: Equation, ell: int) -> list[Velu]:
    found = list[Velu]()
    with task(f"isogenies of degree {ell}", ell + 1) as report:
        for kernel in routes.kernels(field, curve, ell):
            found.append(Velu.proven(field, curve, ell, kernel))
            report(len(found))
    distinct = {tuple(map(field.key, step.kernel)) for step in found}
    require(len(distinct) == len(found) in (0, 1, 2, ell + 1), "a Galois group fixes 0, 1, 2 or all of the subgroups")
    return found


def cyclic_chains(
    field: Field, curve: Equation, factors: Sequence[int], is_wanted: Callable[[Chain], bool] = bool
) -> list[Chain]:
    """One for each cyclic subgroup over the field, by the j of its end and then by its kernels.

    The kernel is cyclic just when no step is the dual of the one before it. A chain goes on only while it `is_wanted`.
    """
    count = classical_degree(prod(factors))
    if count > limits.MAX_ISOGENIES and _has_every_subgroup(field, curve):
        require_few(count)
    chains = [Chain()]
    for ell in factors:
        require_memory(len(chains) * (ell + 1) * _step_bytes(field, ell), "the isogenies")
        longer: list[Chain] = []
        for chain in track(chains, f"steps of degree {ell}"):
            turns = chain and chain[-1].degree == ell != field.characteristic
            back = tuple(chain[-1].dual_kernel()) if turns else None
            steps = _prime_steps(field, chain[-1].codomain if chain else curve, ell)
            longer += filter(is_wanted, ((*chain, step) for step in steps if step.kernel != back))
            require_few(len(longer))
        chains = longer

    def order(chain: Chain) -> object:
        return field.key(chain[-1].codomain.j), [list(map(field.key, step.kernel)) for step in chain]

    return sorted(chains, key=order) if len(chains) > 1 else chains  # type: ignore[arg-type]


def _has_every_subgroup(field: Field, curve: Equation) -> bool:
    return isinstance(field, FiniteField) and field.degree % 2 == 0 and is_supersingular_j(field, curve.j)


def in_prime_steps(step: IsogenyStep) -> tuple[IsogenyStep, ...]:
    """The same map, where a step of Vélu's has a composite degree: the one chain whose poles are all among its own."""
    if step.degree == 1 and isinstance(step, Velu):
        return (Isomorphism.identity(step.field, step.domain),)
    if step.degree == 1 or is_prime(step.degree):
        return (step,)
    poles = step.formulas().bottom

    def is_inside(chain: Chain) -> bool:
        return bool((poles % composed_formulas(chain, with_y=False).bottom).is_zero())

    chains = cyclic_chains(step.field, step.domain, as_smooth_degree(step.degree), is_inside)
    require([chain[-1].codomain for chain in chains] == [step.codomain], "a cyclic isogeny is one chain of prime ones")
    return chains[0]


def kernel_of(steps: Sequence[IsogenyStep]) -> list[Value]:
    """The monic polynomial whose roots are the distinct X of the points that the steps kill."""
    first, *others = steps
    if isinstance(first, Velu) and all(step.degree == 1 for step in others):
        return list(first.kernel)
    require_expandable(prod(step.degree for step in steps))
    return list(first.field.radical(composed_formulas(steps, with_y=False).bottom).coeffs())


def require_expandable(degree: int) -> None:
    if degree > limits.MAX_EXPANDED_DEGREE:
        raise LimitError(
            f"the degree {brief(degree)} is past the limit of {limits.MAX_EXPANDED_DEGREE} "
            "for multiplying an isogeny out; its `factors` have their own polynomials"
        )
