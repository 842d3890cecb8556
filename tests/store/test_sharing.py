"""Nothing that a caller does to an attribute or a result changes a curve, a model, or what is built later."""

import inspect

import pytest
from flint import fmpq_mpoly, fmpq_poly, fmpz_mod_poly, fmpz_mpoly, fmpz_poly, nmod_mpoly, nmod_poly

import modcurves as mc
from modcurves.forms.groups import Group
from modcurves.sharing import Sealed, Unchanging, detached
from modcurves.store import model_format
from modcurves.store.curve_format import CURVE

IN_ONE, IN_SEVERAL = (fmpz_poly, fmpq_poly, nmod_poly, fmpz_mod_poly), (fmpz_mpoly, fmpq_mpoly, nmod_mpoly)


def _reached(value, seen):
    """Everything that containers and public attributes lead to. `seen` keeps it alive, so that its ids stay apart."""
    if id(value) in seen:
        return seen
    seen[id(value)] = value
    inner = list(value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple | set) else ())
    if type(value).__module__.startswith("modcurves") and not isinstance(value, Group | Unchanging):
        is_finite = isinstance(value, Sealed)  # elsewhere a property may make a new object of its own class
        names = dir(value) if is_finite else [*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())]
        inner += [getattr(value, name) for name in names if name[0] != "_"]
    for each in inner:
        if not inspect.isroutine(each):
            _reached(each, seen)
    return seen


def _mutable(value):
    kinds = (dict, list, set, *IN_ONE, *IN_SEVERAL)
    return [each for each in _reached(value, {}).values() if isinstance(each, kinds)]


def _contents(value):
    return [repr(each) for each in _mutable(value)]


def _spoil(value):
    found = _mutable(value)
    for each in found:
        if isinstance(each, IN_ONE):
            each[0] += 1
        elif isinstance(each, IN_SEVERAL):
            each.iadd(1)
        else:
            each.clear()
    return len(found)


def _from_curve(curve):
    points = [point for point in curve.rational_points(5) if point.kind != "cusp"][:1]
    results = [curve, curve.q_expansions(4), curve.q_expansions(30), curve.rational_points(5), curve.cm_points(-7, 2)]
    results += [curve.points_above(1728), curve.points_over(7), curve.quotient_maps(), curve.degeneracy_maps()]
    results += [curve.elliptic_curve(point) for point in points] + [curve.point(point) for point in points]
    results += [curve.j_map(cusp.coordinates) for cusp in curve.cusps if cusp.coordinates]
    moved = curve.diamond(2) if curve.to_family else curve.atkin_lehner(curve.level)
    return [*results, moved, moved.then(curve.j_map), curve.verify()]


def _from_model(model):
    results = [model, model.completed([101]), model.shifted_atkin(0), model.supersingular_plus(13)]
    return [*results, model.in_y(model.a), model.supersingular_points(13), model.verify()]


@pytest.mark.parametrize(
    ("build", "source", "ask", "dumps"),
    [
        *(
            (mc.build_curve, name, _from_curve, lambda curve: CURVE.dumps(curve._curve))
            for name in ("X0(9)", "X0(11)", "X0(22)/w11", "X0(43)", "X1(11)", "X1(17)")
        ),
        *((mc.build_model, ell, _from_model, model_format.dumps) for ell in (5, 11, 37)),
    ],
)
def test_changing_what_is_returned_changes_nothing(build, source, ask, dumps):
    built = build(source)
    saved, results = dumps(built), ask(built)
    before = _contents(results)
    assert _spoil(results) > 100
    assert _contents(results) != before
    assert dumps(built) == dumps(build(source)) == saved
    assert _contents(ask(built)) == before


def test_an_involution_survives_the_clearing_of_the_table():
    curve = mc.modular_curve("X0(11)")
    curve.involutions.clear()
    assert type(curve.involutions) is dict
    assert curve.atkin_lehner(11)((5, -6)) == curve.involutions[11]((5, -6)) == (16, 60, 1)


def test_a_copy_is_equal_and_of_the_same_type():
    model = mc.load_model(11)
    for value in (model.x1.to_x0, model.x0.j, model.saved_supersingular_plus, model.atkin):
        copy = detached(value)
        assert (copy, type(copy)) == (value, type(value))
        assert copy is not value
