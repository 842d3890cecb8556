"""The public functions that give isogenies: all those of one degree, isomorphisms, twists, and chains along a path."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from modcurves.elliptic.isogeny import Isogeny
from modcurves.elliptic.steps import Isomorphism, Velu
from modcurves.elliptic.subgroups import routes
from modcurves.elliptic.supersingular import by_automorphisms
from modcurves.elliptic.twists import (
    Coefficients,
    changes_between,
    coefficients_of,
    curve_of,
    standard_curve,
    twists_of,
)
from modcurves.errors import InputError, require
from modcurves.fields.generators import element_text
from modcurves.fields.quadratic import Pair, quadratic_field, vertex_order
from modcurves.isogeny.arguments import (
    as_curve,
    as_extension,
    as_smooth_degree,
    in_field,
    require_few,
    require_few_if_supersingular,
)
from modcurves.memory import require_memory
from modcurves.progress import task, track
from modcurves.validation import Integer, as_integer, as_ordered, as_prime, brief


def _prime_steps(p: int, coefficients: Coefficients, ell: int, extension: int) -> list[Velu]:
    curve, found = curve_of(p, coefficients), list[Velu]()
    with task(f"isogenies of degree {ell}", ell + 1) as report:
        for kernel in routes.kernels(p, curve, ell, extension):
            found.append(Velu.proven(p, curve, ell, kernel))
            report(len(found))
    require(len(set(found)) == len(found) in (0, 1, 2, ell + 1), "Frobenius fixes 0, 1, 2 or all of the subgroups")
    return found


def cyclic_isogenies(p: int, curve: Coefficients, factors: Sequence[int], extension: int) -> list[Isogeny]:
    """`isogenies`, for checked arguments. The kernel is cyclic just when no step is the dual of the one before it."""
    field, chains = quadratic_field(p), [tuple[Velu, ...]()]
    for ell in factors:
        require_memory(len(chains) * (ell + 1) * _step_bytes(p, ell), "the isogenies")
        longer: list[tuple[Velu, ...]] = []
        for chain in track(chains, f"steps of degree {ell}"):
            turns = chain and chain[-1].degree == ell != p
            back = tuple(map(field.pair, chain[-1].dual_kernel())) if turns else None
            steps = _prime_steps(p, chain[-1].codomain if chain else curve, ell, extension)
            longer += [(*chain, step) for step in steps if step.kernel != back]
            require_few(len(longer))
        chains = longer
    if not factors:
        return _isomorphisms(p, curve, curve, 1)[:1]
    keyed = [(Isogeny(chain), [list(map(vertex_order, step.kernel)) for step in chain]) for chain in chains]
    return [f for f, _ in sorted(keyed, key=lambda item: (vertex_order(item[0].codomain_j), item[1]))]


def _step_bytes(p: int, ell: int) -> int:
    """A step holds pairs of Python's integers, for its kernel and its two curves, and its sorting key half as much."""
    return (ell // 2 + 15) * (200 + p.bit_length() // 3)


def isogenies(
    p: Integer, ell: Integer, j: object = None, *, curve: object = None, extension: Integer = 2
) -> list[Isogeny]:
    """Every separable isogeny with a cyclic kernel of order `ell`, one for each kernel over F_{p²}, or over F_p.

    Give a j, or a `curve` as [a4, a6] or five coefficients. The curve of a supersingular j has all its subgroups over
    F_{p²}. `extension=1` asks for those over F_p. The degree's primes must be below 1000, and p is any prime.

    Each isogeny is normalized, and proven to have its kernel. They are sorted by the codomain's j in the order of a
    graph's vertices, and then by their kernel polynomials.

    >>> [(f.codomain_j, f.kernel_polynomial) for f in isogenies(103, 2, 1728)]
    [((23, 0), [(0, 1), (1, 0)]), ((23, 0), [(0, 102), (1, 0)]), ((80, 0), [(0, 0), (1, 0)])]
    """
    prime, factors, degree = as_prime(p, "p"), as_smooth_degree(ell), as_extension(extension)
    start = as_curve(prime, j, curve, degree)
    if degree == 2:
        require_few_if_supersingular(prime, quadratic_field(prime).pair(start.j), factors)
    return cyclic_isogenies(prime, coefficients_of(prime, start), factors, degree)


def _isomorphisms(p: int, source: Coefficients, target: Coefficients, extension: int) -> list[Isogeny]:
    start, end = curve_of(p, source), curve_of(p, target)
    return [Isogeny([Isomorphism.of(p, start, change)]) for change in changes_between(p, start, end, extension)]


def isomorphisms(p: Integer, curve: object, other: object = None, *, extension: Integer = 2) -> list[Isogeny]:
    """Every isomorphism from one curve to the other over F_{p²}, or over F_p; with no other, the automorphisms.

    They are sorted by their `change`, so that the identity comes first.

    >>> [f.change[0] for f in isomorphisms(103, [1, 0], [16, 0], extension=1)]
    [(51, 0), (52, 0)]
    """
    prime, degree = as_prime(p, "p"), as_extension(extension)
    ends = (
        coefficients_of(prime, as_curve(prime, None, c, degree)) for c in (curve, curve if other is None else other)
    )
    return _isomorphisms(prime, next(ends), next(ends), degree)


def twists(p: Integer, j: object = None, *, curve: object = None, extension: Integer = 2) -> list[Coefficients]:
    """One curve from each class over F_{p²}, or over F_p, with this j. The first is the curve, or the one for j.

    >>> [curve[3] for curve in twists(13, 1728, extension=1)]
    [(1, 0), (2, 0), (4, 0), (8, 0)]
    """
    prime, degree = as_prime(p, "p"), as_extension(extension)
    return [coefficients_of(prime, twist) for twist in twists_of(prime, as_curve(prime, j, curve, degree), degree)]


def curve_for(p: int, j: Pair) -> Coefficients:
    return coefficients_of(p, standard_curve(p, j))


def link(f: Isogeny, row: Sequence[Isogeny]) -> Isogeny:
    """An isogeny of this row, followed by an isomorphism to the curve for its j, which a supersingular one has.

    It is the first isomorphism. But between 0 and 1728 the choice moves the dual, and an orbit of edges under the
    automorphisms must have one dual. There it is the first that gives the dual of the orbit's first edge.
    """

    def endings(edge: Isogeny) -> Iterator[Isogeny]:
        return map(edge.then, _isomorphisms(f.p, edge.codomain, curve_for(f.p, edge.codomain_j), 2))

    if not (by_automorphisms(f.p, f.domain_j) and by_automorphisms(f.p, f.codomain_j)):
        return next(endings(f), f)
    orbit = [(f * unit).kernel_polynomial for unit in _isomorphisms(f.p, f.domain, f.domain, 2)]
    first = next(edge for edge in row if edge.codomain_j == f.codomain_j and edge.kernel_polynomial in orbit)
    back = next(endings(first)).dual().kernel_polynomial
    return next(ending for ending in endings(f) if ending.dual().kernel_polynomial == back)


def chain_along(
    p: int, edges_from: Callable[[Coefficients], list[Isogeny]], path: object, places: object = None
) -> list[Isogeny]:
    """`isogeny_chain`, with the function that lists the isogenies from a curve."""
    vertices = [in_field(j, "j", p) for j in as_ordered(path)]
    if not vertices:
        raise InputError("a path has at least one j-invariant")
    chosen = [None] * (len(vertices) - 1) if places is None else as_ordered(places)
    if len(chosen) != len(vertices) - 1:
        raise InputError(f"a path of {len(vertices)} j-invariants has {len(vertices) - 1} edges, not {len(chosen)}")
    start, rows, refusals = standard_curve(p, vertices[0]), cache(edges_from), list[tuple[int, str]]()
    # The twists of an ordinary 0 or 1728 have different subgroups over F_{p²}. Any other curve's have the same.
    for twist in twists_of(p, start, 2) if by_automorphisms(p, vertices[0]) is False and p > 3 else [start]:
        if len(chain := _longest_chain(coefficients_of(p, twist), rows, vertices, chosen)) == len(chosen):
            return chain
        refusals.append((len(chain), "" if (place := chosen[len(chain)]) is None else f" at position {brief(place)}"))
    reached, where = max(refusals)
    raise InputError(
        f"no edge{where} leads from vertex {reached} of the path to j = {brief(element_text(vertices[reached + 1]))} "
        f"by an isogeny over F_{{p²}}{' from the twist on which the path arrives' * (reached > 0)}"
    )


def _longest_chain(
    curve: Coefficients, rows: Callable[[Coefficients], list[Isogeny]], path: list[Pair], places: Sequence[object]
) -> list[Isogeny]:
    """The isogenies from this curve along a path, as far as there are any."""
    chain = list[Isogeny]()
    for end, place in track(list(zip(path[1:], places, strict=True)), "the chain of isogenies"):
        row = rows(curve)
        if place is not None:
            index = as_integer(place, "the position of an edge", minimum=0)
            row = row[index:][:1]
        if not (choices := [f for f in row if f.codomain_j == end]):
            break
        if len(choices) > 1 and chain and chain[-1].domain_j == end:
            back = chain[-1].dual().kernel_polynomial
            choices = [f for f in choices if f.kernel_polynomial != back]
        chain.append(link(choices[0], rows(curve)))
        curve = chain[-1].codomain
    return chain


def isogeny_chain(p: Integer, ell: Integer, path: object, places: object = None) -> list[Isogeny]:
    """The isogenies of degree `ell` along a path of j-invariants, such as a `random_walk`, ready to `compose`.

    Each is one of `isogenies`, followed by an isomorphism to the curve for the next j. So a closed path gives an
    endomorphism. Of parallel edges it takes the first that is not the dual of the last, unless `places` gives the
    position of each in the list of `isogenies`. From an ordinary 0 or 1728 it starts on the first of `twists` that
    has the whole path.

    >>> isogeny_chain(103, 2, [24, 24, 23])
    [<2-isogeny in characteristic 103, from j = 24 to j = 24>, <2-isogeny in characteristic 103, from j = 24 to j = 23>]
    """
    prime, factors = as_prime(p, "p"), as_smooth_degree(ell)

    def edges_from(curve: Coefficients) -> list[Isogeny]:
        require_few_if_supersingular(prime, quadratic_field(prime).pair(curve_of(prime, curve).j), factors)
        return cyclic_isogenies(prime, curve, factors, 2)

    return chain_along(prime, edges_from, path, places)
