"""Every result pickles and copies, so that a process pool can return it."""

import copy
import inspect
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import is_dataclass
from multiprocessing import get_context

import flint
import numpy as np
import pytest
from helpers import built, curve

import modcurves as mc


def results():
    X, K = curve("X0(11)"), mc.field("Q(i)")
    fields = [mc.field(F) for F in ("Q", "x^3 - 2", 13, 2**89 - 1, 49, 125, flint.fq_default_ctx(7, 2, "w"))]
    curves = [mc.elliptic_curve([0, -1, 1, 0, 0], F) for F in fields]
    yield from (*fields, *(F.generator for F in fields), *(F.polynomials("x^2 + 2") for F in fields), *curves)
    yield from (result for E in curves for result in (E.point(0, 0), E.isogenies(5)[0], X.point((5, 5), E.field)))
    yield from (
        K.extension("x^2 - 2"),
        mc.field(49).extension(2),
        mc.isogenies(103, 6, 24),
        mc.isogenies(7, 7, 1)[0].dual(),
    )
    yield from (
        X,
        built(5),
        built(37).x0_plus,
        built(11).x0.to_standard,
        curve("X1(17)"),
        curve("X1(13)").cusps,
        X.q_expansions(),
    )
    yield from (X.rational_points(10), X.cm_points(-7, 2), X.points_over(4), X.elliptic_curve((5, 5), 49))
    yield from (
        X.points_of_degree(2, 1),
        X.points_of_degree(3).families,
        X.closed_points_above(-121),
        X.map_to("X0(11)+"),
    )
    yield from (curve("X0(2)+").elliptic_curve([1]), curve("X1(5)").elliptic_curve([K.generator]), X.verify())
    yield from (
        built(5).project(K.generator, K.generator, 0),
        built(5).supersingular_plus(13),
        built(2).in_y(built(2).supersingular_plus(13)),
    )
    yield from (
        mc.subgroup("X1(2,14)"),
        curve("Xns(5)"),
        curve("Xns(5)").q_expansions(2),
        curve("Xns+(7)").rational_points(),
    )
    yield from (mc.classical_polynomial(3, modulus) for modulus in (None, 7, 2**89 - 1))
    yield from (mc.class_polynomial(-15), mc.isogeny_graph(11, 2).charpoly(2**89 - 1), mc.isogeny_graph(37, 2))
    yield from (cover := mc.isogeny_graph(11, 2, level="X0(3)"), cover.vertex(0))
    yield from (mc.endomorphism_rings(37), mc.prime_field_graph(11, 2), mc.volcano(11, 2, 5), mc.FieldModel(7))
    yield from (mc.PointCountTable.compute(5), mc.TorsionCurves(7, 2), mc.nabla_variety(2, -1), mc.difficulty(7, 2))
    yield from (mc.rational_newforms(11), mc.sweep(11, 2, "sweep"), mc.isogenies(11, 2, 0)[0].rational_maps())
    yield from (getattr(mc, name)("why") for name in mc.__all__ if name.endswith(("Error", "Warning")))


def parts(value):
    """The items of a container, and the public attributes of an object of ours."""
    if isinstance(value, list | tuple | dict):
        yield from list(value.values() if isinstance(value, dict) else value)[:3]
    if type(value).__module__.startswith("modcurves") and not isinstance(value, mc.Field):
        for name in (name for name in dir(value) if name[0] != "_"):
            part = getattr(value, name, None) if not isinstance(value, mc.EllipticPoint) or value else None
            yield from [] if inspect.isroutine(part) else [part]


def walk(values):
    """All that can be reached from them, with a few objects of each class."""
    counts, waiting = {}, [(value, True) for value in values]
    for value, is_root in waiting:
        counts[type(value)] = counts.get(type(value), 0) + 1
        if is_root or counts[type(value)] < (400 if type(value) in (list, tuple, dict) else 4):
            yield value
            waiting += [(part, False) for part in parts(value)]


def outline(value):
    """What it prints, or where that is only its address, its public attributes."""
    if isinstance(value, set | frozenset):  # equal sets can print in different orders
        return type(value), sorted(map(repr, value))
    if " at 0x" in repr(value):
        return type(value), list(map(outline, parts(value)))
    return type(value), repr(value)


@pytest.mark.parametrize("again", [lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy, copy.copy])
def test_every_public_class_and_all_that_it_holds(again):
    seen = set()
    for value in walk(results()):
        seen.update(type(value).__mro__)
        other = again(value)
        assert outline(other) == outline(value)
        has_equality = type(value).__eq__ is not object.__eq__ and not isinstance(value, np.ndarray)
        if has_equality and not is_dataclass(value) and not isinstance(value, list | tuple | dict):
            assert other == value
    assert {value for value in map(vars(mc).get, mc.__all__) if inspect.isclass(value)} <= seen


def test_a_process_pool_returns_results_that_can_be_passed_back_in():
    X = curve("X0(11)")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        points = pool.submit(X.points_over, mc.field(49)).result()
        assert points == X.points_over(49)
        f = pool.submit(X.elliptic_curve, points[-1]).result()
        P = next(P for x in range(7) for P in f.source.points_with_x(x))
        assert pool.submit(f, P).result() == X.elliptic_curve(points[-1])(P) != 11 * P
        assert f.dual()(pool.submit(f, P).result()) == 11 * P
        assert pool.submit(X.j_map, X.cm_points(-7, 2)[0]).result() == (-3375, 1)


@pytest.mark.parametrize(("field", "larger"), [("Q(i)", "x^2 - 2"), (49, 2), ((2**89 - 1) ** 2, 2)])
def test_an_embedding_pickles_with_the_matrix_that_it_keeps(field, larger):
    way = mc.field(field).extension(larger).embedding
    assert way.preimage(way.image) == way.source.generator
    again = pickle.loads(pickle.dumps(way))
    assert (again, again.preimage(way.image + 1)) == (way, way.source.generator + 1)
    assert copy.deepcopy(matrix := flint.fmpz_mat(2, 3, range(6))) == matrix
