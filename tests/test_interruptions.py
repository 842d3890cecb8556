"""An object stays usable after a call on it is interrupted, and while other threads use it."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from linecache import getline
from random import Random

import flint
import pytest
from helpers import ROOT, python

import modcurves as mc
from modcurves.arithmetic.program import Formula
from modcurves.forms import eigenforms, eisenstein

PACKAGE = str(ROOT / "modcurves")


def lines_run(work, stop=None):
    """The lines of ours that the work runs, in order. At `stop`, a line and which visit to it, it is interrupted."""
    visits = {}

    def trace(frame, event, _argument):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        # Python delivers no signal between the end of a `with` and its exit, though it reports a line there.
        if event == "line" and not getline(frame.f_code.co_filename, frame.f_lineno).lstrip().startswith("with "):
            place = frame.f_code.co_filename, frame.f_lineno
            visits[place] = visits.get(place, 0) + 1
            if (place, visits[place]) == stop:
                raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        work()
    except KeyboardInterrupt:
        visits = None
    finally:
        sys.settrace(None)
    return visits


def forget():
    eisenstein._known_series.cache_clear()
    eigenforms.eigen_ring.cache_clear()


def curve(name):
    return lambda: mc.modular_curve(name)


#: How to make an object with empty caches, and a call that fills them.
CALLS = {
    "isogeny": (curve("X0(11)"), lambda X: repr(X.elliptic_curve((5, 5)))),
    "canonical isogeny": (curve("X0(43)"), lambda X: repr(X.elliptic_curve(X.points_above(-(960**3))[0]))),
    "series": (curve("X0(22)"), lambda X: repr(X.q_expansions(30))),
    "map": (curve("X0(14)"), lambda X: str(X.map_to("X0(7)"))),
    "derivation": (lambda: "X0(14)", lambda name: mc.build_curve(name).equations),
    "tower": (lambda: mc.load_model(11), lambda model: str(model.x0.to_standard)),
    "CM points": (curve("X0(11)"), lambda X: repr(X.cm_points(-7, 2))),
    "subgroup": (lambda: "Xns(5)", lambda name: mc.build_curve(name).equations),
    "map of X_H": (curve("Xns(5)"), lambda X: str(X.map_to("Xns+(5)"))),
    "volcano": (lambda: mc.volcano(411751, 3, 42), lambda found: (found.depth, found.levels)),
    "dual": (lambda: mc.isogenies(103, 5, 24)[0], lambda f: f.dual().rational_maps()),
}
#: The files that keep something from one call to the next.
KEEPERS = ("function_field", "parametrization", "eisenstein", "eigenforms", "algebra", "towers", "volcanoes", "balls")
KEEPERS += ("sum_series",)


@pytest.mark.parametrize("name", CALLS)
def test_an_interrupted_call_can_be_made_again(name):
    make, call = CALLS[name]
    expected, precision, generator = call(make()), flint.ctx.prec, Random(name)
    forget()
    subject = make()
    visits = lines_run(lambda: call(subject))
    keeping = [place for place in sorted(visits) if place[0].removesuffix(".py").endswith(KEEPERS)]
    stops = generator.sample(keeping, min(len(keeping), 6)) + generator.sample(sorted(visits), 3)
    interrupted = 0
    for place in stops:
        forget()
        subject = make()
        interrupted += lines_run(lambda: call(subject), (place, generator.randint(1, visits[place]))) is None  # noqa: B023
        gc.collect()
        assert call(subject) == expected, place
    assert interrupted > 1
    assert flint.ctx.prec == precision


def test_a_cache_of_series_is_whole_at_every_line_that_fills_it():
    X = mc.modular_curve("X0(11)")
    expected = repr(X.elliptic_curve((5, 5)))
    X = mc.modular_curve("X0(11)")
    visits = lines_run(lambda: X.elliptic_curve((5, 5)))
    for place in (place for place in visits if place[0].endswith(("function_field.py", "parametrization.py"))):
        X = mc.modular_curve("X0(11)")
        lines_run(lambda: X.elliptic_curve((5, 5)), (place, 1))  # noqa: B023
        assert repr(X.elliptic_curve((5, 5))) == expected, place


@pytest.fixture
def restless():
    """Threads take turns as often as they can."""
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.parametrize("name", CALLS)
def test_threads_share_an_object(name, restless):
    make, call = CALLS[name]
    expected = call(make())
    forget()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, [make()] * 4)) == [expected] * 4


def test_another_thread_supplies_the_sums_that_were_missing():
    class Overtaken(dict):
        def keys(self):  # as they were just before
            return set()

    series = mc.modular_curve("Xns(5)")._curve.parametrization._series
    formula = Formula.name(next(iter(series._sums)))
    expected = series.to_terms(series.cusps.terms(3))(formula)
    terms, values = series._known
    found = series._value(formula, terms, Overtaken(values))
    assert found.rows([found], 2) == expected.rows([expected], 2)


def test_threads_do_not_change_each_other_s_precision(restless, monkeypatch):
    from modcurves.points import numerical

    X, precision, used = mc.modular_curve("X0(11)"), flint.ctx.prec, []
    image = numerical._image

    def watched(*arguments):
        before, found = flint.ctx.prec, image(*arguments)
        used.append(before == flint.ctx.prec)
        return found

    monkeypatch.setattr(numerical, "_image", watched)
    discriminants = [-7, -8, -11, -19, -24, -35, -39, -40]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(X.cm_points, discriminants)) == list(map(X.cm_points, discriminants))
    assert (set(used), flint.ctx.prec) == ({True}, precision)


def test_a_kept_interrupt_can_be_collected():
    code = """
import gc, modcurves as mc, modcurves.progress
X, calls = mc.modular_curve("X0(43)"), []
class Display:
    def update(self, key, description, done, total):
        if done == 50 and "over the field" in description:
            raise KeyboardInterrupt
    def finish(self, key): pass
def work():
    try:
        X.points_over(5**5)
    except KeyboardInterrupt as error:
        kept = error
        calls.append(1)
modcurves.progress._display.set(Display())
work(); gc.collect(); work()
print(len(calls))
"""
    assert python(code) == "2\n"
