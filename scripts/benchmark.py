#!/usr/bin/env python3
"""Time modcurves against PARI in one run, and print each ratio beside its target.

    scripts/benchmark.py              every case but `highest`, `largest` and `billion`
    scripts/benchmark.py graphs table only these

Everything runs on one thread, except `threads`, `sweep` and `lists`. It needs the dev extra, for cypari.
"""

import os

for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"  # before NumPy loads

import argparse  # noqa: E402
import json  # noqa: E402
import subprocess  # noqa: E402
import sys  # noqa: E402
import tempfile  # noqa: E402
import time  # noqa: E402
from collections.abc import Callable  # noqa: E402
from functools import cache, partial  # noqa: E402
from itertools import permutations  # noqa: E402
from math import prod  # noqa: E402
from pathlib import Path  # noqa: E402
from random import Random  # noqa: E402
from statistics import median  # noqa: E402
from typing import Any  # noqa: E402

from flint import fmpz  # noqa: E402

import modcurves as mc  # noqa: E402
from modcurves import limits  # noqa: E402
from modcurves.arithmetic.genus import supersingular_count  # noqa: E402
from modcurves.arithmetic.primes import factorization, primes_between  # noqa: E402
from modcurves.curves.names import parse_name  # noqa: E402
from modcurves.forms.traces import genus  # noqa: E402
from modcurves.graphs.questions.characteristic import _dense_charpoly  # noqa: E402
from modcurves.polynomials.resultant import classical_from_atkin  # noqa: E402
from modcurves.sweeps.curve_lists import as_curve_list  # noqa: E402
from modcurves.weierstrass.abscissas import XLine  # noqa: E402
from modcurves.weierstrass.kernel_sums import PlainSums, RootSums  # noqa: E402

MILLION, TEN_MILLION, HUNDRED_MILLION, BILLION = 10**6 + 3, 10**7 + 19, 10**8 + 7, 10**9 + 7
MB = 10**6
#: The slowest of each kind in `make all-curves`.
SLOWEST_CURVES = ("X0(198)", "X0(178)", "X0(336)/w3,w112", "X0(463)+", "X0(570)*", "X1(109)")


@cache
def gp() -> Any:
    from cypari import pari

    pari.allocatemem(2 * 10**9, silent=True)
    pari.default("nbthreads", 1)
    return pari


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(first: Callable[[], object], second: Callable[[], object], rounds: int) -> tuple[float, float]:
    """The least time of each, taking turns, so that a busy spell of the machine falls on both."""
    times = [(seconds(first), seconds(second)) for _ in range(rounds)]
    return min(t for t, _ in times), min(t for _, t in times)


def report(case: str, figures: str, value: float, least: float | None = None, most: float | None = None) -> None:
    """One line: a ratio or size, and whether it meets its target, if it has one."""
    verdict = ""
    if least is not None:
        verdict = f"at least {least:,g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        verdict = f"at most {most:,g}: {'met' if value <= most else 'MISSED'}"
    print(f"{case:<48} {figures:<44}{value:>10,.2f}  {verdict}", flush=True)


def in_new_process(code: str, **environment: str) -> dict[str, float]:
    """Run code that may fill the dict `out`. The result adds its wall time and its peak memory in bytes."""
    peak = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) * 1024"
    program = f"import json, time, modcurves as mc\nout = {{}}\n{code}\nprint(json.dumps(out | {{'peak': {peak}}}))"
    start = time.perf_counter()
    result = subprocess.run([sys.executable, "-c", program], env=os.environ | environment, stdout=-1, check=True)
    return json.loads(result.stdout) | {"wall": time.perf_counter() - start}


def pari_sample(p: int, ell: int) -> tuple[Callable[[], object], int]:
    """The baseline, and its number of vertices: evaluate F_ℓ(j, ·) and find its roots, looping inside PARI."""
    vertices = mc.supersingular_j_invariants(p).tolist()
    sample = Random(0).choices(vertices, k=max(20, 2000 // ell))
    polynomial = mc.isogeny_graph(p, 2).field_polynomial
    gp()(f"generator = ffgen(({polynomial}) * Mod(1, {p})); reduced = polmodular({ell}) * Mod(1, {p});")
    gp()(f"sample = [v[1] + v[2] * generator | v <- {sample}]; 0")
    return lambda: gp()("foreach(sample, j, polrootsmod(subst(reduced, 'y, j)))"), len(sample)


def pari_per_vertex(p: int, ell: int) -> float:
    baseline, count = pari_sample(p, ell)
    return seconds(baseline, 5) / count


def models() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours = seconds(lambda: [mc.build_model(ell).save(folder) for ell in mc.FIFTEEN_LEVELS])
        theirs = seconds(lambda: [gp().polmodular(ell) for ell in mc.FIFTEEN_LEVELS])
        report("fifteen levels to disk / polmodular", f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, most=10)
        ours, theirs = seconds(lambda: mc.build_model(127).save(folder)), seconds(lambda: gp().polmodular(127))
        report("level 127 to disk / polmodular(127)", f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, most=1)
    for ell in (499, 587):
        large_level(ell)


def large_level(ell: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = in_new_process(f"out['bytes'] = mc.build_model({ell}).save({folder!r})[0].stat().st_size")
        figures = f"{run['wall']:.1f} s, a file of {run['bytes'] / MB:.0f} MB"
        report(f"level {ell} to disk: peak MB", figures, run["peak"] / MB, most=4000)
        run = in_new_process(f"assert all(check.passed for check in mc.verify({folder + f'/ell_{ell}.json'!r}))")
        report("its proof: peak MB", f"{run['wall']:.1f} s", run["peak"] / MB, most=4000)


def highest() -> None:
    large_level(997)


def curves() -> None:
    """Each curve is derived and saved in a new process, with an empty cache."""
    baseline = seconds(lambda: gp().polmodular(127))

    def run(name: str, more: str = "") -> dict[str, float]:
        with tempfile.TemporaryDirectory() as folder:
            return in_new_process(f"X = mc.build_curve({name!r}); X.save({folder!r}); {more}", MODCURVES_CACHE=folder)

    def show(case: str, result: dict[str, float], most: float | None) -> None:
        figures = f"{result['wall']:.1f} s / {baseline:.1f} s, {result['peak'] / MB:.0f} MB"
        report(f"{case} / polmodular(127)", figures, result["wall"] / baseline, most=most)

    runs = {f"X0({level})": run(f"X0({level})", "X.degeneracy_maps()") for level in range(1, 101)}
    name = max(runs, key=lambda name: runs[name]["wall"])
    show(f"slowest to 100, {name}", runs[name], 1)
    show("X0(90) with its 15 quotients", run("X0(90)", "X.degeneracy_maps(); X.quotient_maps()"), 1)
    for name in SLOWEST_CURVES:
        show(name, run(name), 30)


def reach() -> None:
    """The slowest quotients that we know of genus at most 24, each in a new process."""
    baseline = seconds(lambda: gp().polmodular(127))
    for name in ("X0(1050)/w2,w3,w175", "X0(1170)/w9,w10,w26", "X0(911)+", "X0(1155)*"):
        run = in_new_process(f"mc.build_curve({name!r})")
        figures = f"{run['wall']:.1f} s / {baseline:.1f} s, {run['peak'] / MB:.0f} MB"
        report(f"{name} / polmodular(127)", figures, run["wall"] / baseline, most=60)
    curve = mc.modular_curve("X0(137)+")
    report("X0(137)+ over the field of 3^20: seconds", "", seconds(lambda: curve.count_points(3**20)))


def subgroups() -> None:
    """Each model, with its j-map and cusps, in a new process."""
    baseline = seconds(lambda: gp().polmodular(127))
    largest = "XH(25;[9,7,19,13],[14,21,14,4])"
    for name, most in (("Xns+(13)", 0.5), ("Xns+(25)", 5), ("Xns+(27)", 5), ("Xns+(29)", 60), (largest, 60)):
        run = in_new_process(f"mc.build_curve({name!r})")
        figures = f"{run['wall']:.1f} s / {baseline:.1f} s, {run['peak'] / MB:.0f} MB"
        report(
            f"{'25.625.36.1' if name == largest else name} / polmodular(127)",
            figures,
            run["wall"] / baseline,
            most=most,
        )
    asked = "H.genus, H.cusps, H.count_points(11), H.obstructions, H.gonality_bounds"
    for name, most in (("Xns+(43)", 1), ("Xns+(7) x Xns(10)", 1), ("Xns+(443)", None)):
        timed = f"start = time.perf_counter(); H = mc.subgroup({name!r}); {asked}"
        run = in_new_process(f"{timed}; out['time'] = time.perf_counter() - start")
        report(f"the invariants of {name}: seconds", "", run["time"], most=most)


def points() -> None:
    """In a new process with an empty cache, so the models are derived too."""
    baseline = seconds(lambda: gp().polmodular(127))
    squarefree = (n for n in range(2, limits.MAX_QUOTIENT_LEVEL + 1) if max(factorization(n).values()) == 1)
    names = [f"X0({n})*" for n in squarefree if genus(parse_name(f"X0({n})*")) == 4]
    with tempfile.TemporaryDirectory() as folder:
        code = f"out['points'] = sum(len(mc.modular_curve(name).rational_points(1000)) for name in {names})"
        run = in_new_process(code, MODCURVES_CACHE=folder)
    figures = f"{run['wall']:.0f} s / {baseline:.1f} s, {run['points']} points"
    report(f"{len(names)} X0(N)* of genus 4 / polmodular(127)", figures, run["wall"] / baseline, most=5)
    curve = mc.build_curve("X0(73)+")
    curve.rational_points(10**5)  # loads the kernel
    ours = seconds(curve.rational_points)
    report("X0(73)+ to height 10^6 / polmodular(127)", f"{ours:.1f} s / {baseline:.1f} s", ours / baseline)
    found = [point for point in curve.rational_points(100) if point.kind != "cusp"]
    report("classifying a point: ms", "", 1000 * seconds(lambda: list(map(curve.point, found)), 3) / len(found))


def low_degree() -> None:
    """Each in a new process with an empty cache. The levels are those of the published tables of quadratic points."""
    baseline = seconds(lambda: gp().polmodular(127))

    def cold_start(code: str) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return float(in_new_process(code, MODCURVES_CACHE=folder)["wall"])

    levels = (22, 26, 28, 30, 31, 34, 35, 38, 40, 41, 42, 43, 45, 46, 50, 51, 54, 56, 57, 62, 64, 67, 69, 75)
    slowest, level = max((cold_start(f"mc.modular_curve('X0({n})').points_of_degree(2)"), n) for n in levels)
    figures = f"{slowest:.1f} s at X0({level}) / {baseline:.1f} s"
    report("quadratic points, the slowest / polmodular(127)", figures, slowest / baseline, most=5)
    for case, code in (
        ("cubic points of X0(57)", "mc.modular_curve('X0(57)').points_of_degree(3)"),
        ("degrees above -9317 on X1(37)", "mc.modular_curve('X1(37)').closed_points_above(-9317)"),
        ("automorphisms of X0(137)+", "mc.modular_curve('X0(137)+').isomorphisms()"),
        ("automorphisms of X0(149)", "mc.modular_curve('X0(149)').isomorphisms()"),
    ):
        ours = cold_start(code)
        report(f"{case} / polmodular(127)", f"{ours:.1f} s / {baseline:.1f} s", ours / baseline)


def polynomials() -> None:
    model, p = mc.load_model(11), 10007
    atkin, supersingular = (gp()(f"({f}) * Mod(1, {p})") for f in (model.atkin, mc.supersingular_polynomial(p)))
    ours, theirs = seconds(lambda: model.supersingular_plus(p), 3), seconds(lambda: atkin.polresultant(supersingular))
    report("polresultant / s⁺ at (10007, 11)", f"{theirs:.2f} s / {ours:.3f} s", theirs / ours, least=25)
    large = mc.load_model(71)
    ours, theirs = in_turns(lambda: classical_from_atkin(large.a, large.b), lambda: gp().polmodular(71), 3)
    report("polmodular(71) / F_71 from a and b", f"{theirs:.2f} s / {ours:.2f} s", theirs / ours, least=1)
    for ell in (127, 199):
        ours, theirs = seconds(partial(mc.classical_polynomial, ell)), seconds(partial(gp().polmodular, ell))
        report(f"F_{ell} over Z / polmodular({ell})", f"{ours:.1f} s / {theirs:.1f} s", ours / theirs, most=1)
    modular = seconds(lambda: mc.classical_polynomial(199, MILLION))
    report("F_199 over Z / modulo 10^6 + 3", f"{ours:.1f} s / {modular:.2f} s", ours / modular)


def isogenies() -> None:
    """At primes of about 256 bits, with each model in the cache. $SAGE_PYTHON names a Python with passagemath."""
    p = 5 * 2**248 - 1  # none of 31, 101 and 127 divides p ± 1
    j = mc.random_walk(p, 2, 300)[-1]
    last, spine = 0, 1728
    for _ in range(40):  # along the edges over F_p, far from any small discriminant
        last, spine = spine, max(a for a, b in mc.isogenous_j_invariants(p, 5, spine) if b == 0 and a != last)
    gp()(f"generator = ffgen(('z^2 + 1) * Mod(1, {p}));")
    with tempfile.TemporaryDirectory() as folder:

        def first_call(ell: int, call: str) -> float:
            """The least of three, each in a new process that has yet to read the model."""
            in_new_process(f"mc.load_model({ell})", MODCURVES_CACHE=folder)
            code = f"start = time.perf_counter(); {call}; out['time'] = time.perf_counter() - start"
            return min(in_new_process(code, MODCURVES_CACHE=folder)["time"] for _ in range(3))

        ours = first_call(127, f"mc.isogenous_j_invariants({p}, 127, {spine})")
        theirs = seconds(lambda: gp()(f"#polrootsmod(polmodular(127, 0, Mod({spine}, {p})) * generator^0)"))
        report("PARI / first neighbours at ℓ = 127", f"{theirs:.2f} s / {ours:.2f} s", theirs / ours, least=10)
        call = f"start = time.perf_counter(); mc.isogenous_j_invariants({p}, 127, {spine})"
        bare = in_new_process(f"{call}; out['time'] = time.perf_counter() - start", MODCURVES_CACHE=f"{folder}/none")
        report("the same with no model", f"{theirs:.2f} s / {bare['time']:.2f} s", theirs / bare["time"])
        for ell in (31, 101):
            pairs = json.dumps(mc.classical_polynomial_at(p, ell, j))
            gp()(f"specialized = Polrev([v[1] + v[2] * generator | v <- {pairs}]); 0")
            ours = first_call(ell, f"assert len(mc.isogenies({p}, {ell}, {j})) == {ell + 1}")
            theirs = seconds(lambda: gp()("#polrootsmod(specialized)"), 3)
            report(f"all {ell}-isogenies / PARI's roots", f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, most=2)
        ours = first_call(53, "assert len(mc.isogenies(2**255 - 19, 53, curve=[0, 486662, 0, 1, 0], extension=1)) == 2")
    if theirs := in_sage("E = EllipticCurve(GF(2**255 - 19), [0, 486662, 0, 1, 0])", "E.isogenies_prime_degree(53)", 1):
        report("Sage / the 53-isogenies of Curve25519", f"{theirs:.1f} s / {ours:.3f} s", theirs / ours, least=100)
    base, exponent, modulus = fmpz(j[0]), fmpz(p // 4 * 3 + 2**200 // 3), fmpz(p)
    ours, theirs = in_turns(
        lambda: mc.random_walk(p, 2, 5000), lambda: [pow(base, exponent, modulus) for _ in range(5000)], 5
    )
    report(
        "a step of a 2-walk / a power modulo p", f"{ours * 200:.0f} µs / {theirs * 200:.1f} µs", ours / theirs, most=5
    )
    for name, (a, b) in (("j outside F_p", j), ("j in F_p", (spine, 0))):
        ours = seconds(lambda a=a, b=b: mc.is_supersingular(p, (a, b)), 9)
        setup = f"j = pari('{a} + {b} * ffgen((z^2 + 1) * Mod(1, {p}))')"
        if theirs := in_sage(setup, "pari('ellissupersingular')(j)", 9):
            figures = f"{1000 * ours:.1f} ms / {1000 * theirs:.1f} ms"
            report(f"is_supersingular / PARI 2.17, {name}", figures, ours / theirs, most=1)


_SIDH = """
p = 2**216 * 3**137 - 1
F = GF(p**2, "i", modulus=[1, 0, 1])
a, (K, P, Q) = 6, [[F(list(c)) for c in point] for point in {points}]
def chain():
    E = EllipticCurve(F, [0, a, 0, 1, 0])
    f = E.isogeny(E(K), algorithm="factored")
    return f(E(P)), f(E(Q))
"""
_CSIDH = """
def action(p, exponents):
    F, left = GF(p), dict(exponents)
    E = EllipticCurve(F, [1, 0])
    for sign in (1, -1):
        while primes := [ell for ell in left if sign * left[ell] > 0]:
            k = prod(primes)
            P = (p + 1) // k * E.random_point()
            for ell in reversed(primes):
                k //= ell
                if Q := k * P:
                    Q.set_order(ell, check=False)
                    f = E.isogeny(Q)
                    E, P = f.codomain(), f(P)
                    left[ell] -= sign
        E = E.quadratic_twist(-1)
    return E
"""


def kernels() -> None:
    """Isogenies from a kernel, beside Sage. Neither is told the order of the point, and each makes its curve anew."""

    def beside(case: str, ours: float, theirs: float) -> None:
        if theirs:
            report(f"Sage / {case}", f"{theirs:.2f} s / {ours:.3f} s", theirs / ours, least=3)

    field = mc.field(2**216 * 3**137 - 1, "i^2 + 1")
    bases = {n: mc.elliptic_curve(montgomery=6, field=field).torsion_basis(n) for n in (2**216, 3**137)}
    for name, ((first, second), others) in zip(("2^216", "3^137"), permutations(bases.values()), strict=True):
        points = [tuple(point) for point in (first + 12345 * second, *others)]

        def chain(points: list[tuple[Any, ...]] = points) -> object:
            f = mc.elliptic_curve(montgomery=6, field=field).isogeny(points[0])
            return f(points[1]), f(points[2])

        numbers = [[field.coefficients(c.bare) for c in point] for point in points]
        beside(f"an isogeny of degree {name}", seconds(chain, 5), in_sage(_SIDH.format(points=numbers), "chain()", 5))
    primes, generator = [*primes_between(3, 373), 587], Random(0)
    p, exponents = 4 * prod(primes) - 1, {ell: generator.randint(-5, 5) for ell in primes}
    ours = seconds(lambda: mc.class_group_action(p, 0, exponents), 3)
    beside("a CSIDH-512 action", ours, in_sage(_CSIDH, f"action({p}, {exponents})", 2))
    for ell in (101, 211, 307, 401, 1009, 10007, MILLION):
        p = next(q for k in range(2**240, 2**241) if fmpz(q := 4 * k * ell - 1).is_probable_prime())
        curve = mc.elliptic_curve([1, 0], p)
        line, x, other = XLine(curve._equation), ((p + 1) // ell * curve.random_point()).x.bare, curve.field.one * 5

        def sums(kind: type[PlainSums]) -> object:
            found = kind(curve.field, line, x, ell)  # noqa: B023
            return found.of_powers(), found.of_inverses(other), found.of_inverses(other + 1)  # noqa: B023

        plain, root = in_turns(partial(sums, PlainSums), partial(sums, RootSums), 1 if ell == MILLION else 9)
        report(f"Vélu / √élu at ℓ = {ell}", f"{1000 * plain:.1f} ms / {1000 * root:.1f} ms", plain / root)


def in_sage(setup: str, statement: str, repeats: int) -> float:
    """The least time of a statement in passagemath, or 0 if there is none."""
    if not (python := os.environ.get("SAGE_PYTHON")):
        print(f"not measured without $SAGE_PYTHON: {statement}")
        return 0
    code = (
        f"from sage.all__sagemath_schemes import *\nimport timeit\n{setup}\n"
        f"print(min(timeit.repeat({statement!r}, number=1, repeat={repeats}, globals=globals())))"
    )
    return float(subprocess.run([python, "-c", code], stdout=subprocess.PIPE, check=True).stdout)


def transport(p: int, ell: int, threads: int = 1) -> Callable[[], object]:
    """The whole call, with the kernels loaded."""
    mc.isogeny_graph(1009, ell, "transport")
    return lambda: mc.isogeny_graph(p, ell, "transport", threads=threads)


def graphs() -> None:
    # 10^7 + 121 is 1 mod 8, where square roots cost more.
    for ell, p, target in ((2, TEN_MILLION, 300), (2, 10**7 + 121, 300), (11, MILLION, 1200), (71, MILLION, 1500)):
        baseline, count = pari_sample(p, ell)
        ours, theirs = in_turns(transport(p, ell), baseline, 15)
        ours, theirs = ours / supersingular_count(p), theirs / count
        figures = f"{1e6 * theirs:,.0f} µs / {1e6 * ours:.3f} µs a vertex"
        report(f"PARI / transport at ℓ = {ell}, p = {p}", figures, theirs / ours, least=target)


def quaternions() -> None:
    def rings(p: int) -> Callable[[], object]:
        return lambda: mc.endomorphism_rings(p, threads=1).gross_minima

    rings(1009)()
    baseline, count = pari_sample(TEN_MILLION, 2)
    ours, theirs = in_turns(rings(TEN_MILLION), baseline, 5)
    theirs *= supersingular_count(TEN_MILLION) / count
    report("PARI's 2-graph / the minima at p = 10^7 + 19", f"{theirs:.0f} s / {ours:.2f} s", theirs / ours, least=25)
    for p, larger in ((MILLION, TEN_MILLION), (TEN_MILLION, HUNDRED_MILLION)):
        small, large = in_turns(rings(p), rings(larger), 5 if p == MILLION else 2)
        report(f"the minima at ten times p = {p}", f"{large:.2f} s / {small:.3f} s", large / small, most=15)
    run = in_new_process(f"mc.endomorphism_rings({HUNDRED_MILLION}, threads=1)")
    report("the minima at p = 10^8 + 7: peak MB", f"{run['wall']:.1f} s", run["peak"] / MB, most=4000)
    p = 100003
    times = in_turns(lambda: mc.isogeny_graph(p, 1009, "quaternion", threads=1), transport(p, 71), 3)
    ours, theirs = (1e9 * t / supersingular_count(p) / edges for t, edges in zip(times, (1010, 72), strict=True))
    report("an edge at ℓ = 1009 / by transport at ℓ = 71", f"{ours:.0f} ns / {theirs:.0f} ns", ours / theirs, most=10)
    ours, theirs = seconds(lambda: mc.isogeny_graph(p, 499, threads=1)), seconds(transport(p, 499))
    report("Γ(100003, 499) by transport / by auto", f"{theirs:.1f} s / {ours:.2f} s", theirs / ours)


def levels() -> None:
    """Graphs with level structure at ℓ = 2, with the compiled code loaded."""
    mc.isogeny_graph(1009, 2, level="X0(5)")

    def build(p: int, level: str | None = None) -> Callable[[], mc.IsogenyGraph]:
        return partial(mc.isogeny_graph, p, 2, "auto" if level else "quaternion", threads=1, level=level)

    for level in ("X0(11)", "X1(13)"):
        ours, plain = in_turns(build(MILLION, level), build(MILLION), 3)
        ours, plain = ours / (3 * len(build(MILLION, level)())), plain / (3 * supersingular_count(MILLION))
        figures = f"{1e9 * ours:.0f} ns / {1e9 * plain:.0f} ns"
        report(f"an edge with {level} / a plain one", figures, ours / plain, most=10)
    ours = seconds(build(10007, "X0(5)"), 5)
    if theirs := in_sage(
        "from sage.modular.quatalg.brandt import BrandtModule", "BrandtModule(10007, 5).hecke_matrix(2)", 1
    ):
        report("Sage / X0(5) at p = 10007", f"{theirs:.0f} s / {ours:.3f} s", theirs / ours, least=1000)
    small = build(2003, "X0(5)")()
    ours, dense = seconds(small.charpoly), seconds(lambda: _dense_charpoly(small.adjacency(), None))
    report("dense / the charpoly with X0(5) at p = 2003", f"{dense:.1f} s / {ours:.1f} s", dense / ours)
    report("the same at p = 10007: seconds", "", seconds(build(10007, "X0(5)")().charpoly))
    for p, level in ((TEN_MILLION, "X0(11)"), (4 * 10**7 + 3, "X0(2)")):
        run = in_new_process(f"out['vertices'] = len(mc.isogeny_graph({p}, 3, level={level!r}, threads=1))")
        figures = f"{run['vertices']:,} vertices, {run['wall']:.0f} s"
        report(f"the 3-graph with {level}: peak MB", figures, run["peak"] / MB, most=4000)


def scaling() -> None:
    for ell in (2, 11, 71):
        for p, larger in ((MILLION, TEN_MILLION), (TEN_MILLION, HUNDRED_MILLION))[: 1 if ell == 71 else 2]:
            small, large = in_turns(transport(p, ell), transport(larger, ell), 7 if p == MILLION else 3)
            report(f"ten times p = {p} at ℓ = {ell}", f"{large:.3f} s / {small:.3f} s", large / small, most=15)
    times = in_turns(transport(TEN_MILLION, 11), transport(TEN_MILLION, 71), 3)
    small, large = (
        1e9 * t / supersingular_count(TEN_MILLION) / edges for t, edges in zip(times, (12, 72), strict=True)
    )
    report("an edge at p = 10^7 + 19, ℓ = 71 / ℓ = 11", f"{large:.0f} ns / {small:.0f} ns", large / small)


def questions() -> None:
    import numpy as np
    from flint import fmpz_mat

    for p in (400009, MILLION, TEN_MILLION):
        graph = mc.isogeny_graph(p, 2)
        matrix, vector = graph.adjacency().astype(float), np.random.default_rng(0).standard_normal(len(graph))
        rounds = 3 if p < TEN_MILLION else 1
        ours, hundred = in_turns(graph.spectral_gap, lambda: [len(matrix @ vector) for _ in range(100)], rounds)  # noqa: B023
        figures = f"{ours:.2f} s / {1e4 * hundred:.0f} µs"
        report(f"the gap at p = {p} / a product", figures, 100 * ours / hundred, most=5000 if rounds > 1 else None)
    graph = mc.isogeny_graph(10007, 2)
    ours, theirs = seconds(graph.charpoly, 3), seconds(fmpz_mat(graph.adjacency().toarray().tolist()).charpoly)
    report("FLINT's dense / charpoly at p = 10007", f"{theirs:.1f} s / {ours:.2f} s", theirs / ours, least=60)
    report("charpoly at p = 20011: seconds", "", seconds(mc.isogeny_graph(20011, 2).charpoly))
    report("newforms at p = 100003: seconds", "", seconds(lambda: mc.rational_newforms(100003)))
    loop = f"[mc.isogeny_graph(p, 3, {{!r}}) for p in {primes_between(5, 4000)}]"
    ours, theirs = in_turns(*(partial(in_new_process, loop.format(method)) for method in ("auto", "transport")), 3)
    report("a loop of small graphs, auto / transport", f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, most=2)


def largest() -> None:
    """The characteristic polynomial at its two limits, each checked by its trace and its trivial eigenvalue."""
    for p, modulus in ((239977, None), (2400001, 10**9 + 7)):
        run = in_new_process(
            f"g = mc.isogeny_graph({p}, 2); f = g.charpoly({modulus}); assert f(3) == 0 == f[len(g) - 1] + g.trace()"
        )
        case = f"charpoly of {supersingular_count(p):,} vertices{' modulo a prime' * bool(modulus)}: s"
        report(case, f"{run['peak'] / MB:.0f} MB", run["wall"])


def threads() -> None:
    for ell, p in ((2, HUNDRED_MILLION), (71, TEN_MILLION)):
        one, two = in_turns(transport(p, ell), transport(p, ell, threads=2), 3)
        report(f"one thread / two at ℓ = {ell}, p = {p}", f"{one:.2f} s / {two:.2f} s", one / two)


def memory_case(p: int, ell: int, checks: str = "") -> None:
    run = in_new_process(
        f"mc.isogeny_graph(1009, {ell}, 'transport'); start = time.perf_counter()\n"
        f"g = mc.isogeny_graph({p}, {ell}, 'transport', threads=1)\n"
        "out = {'time': time.perf_counter() - start, 'arrays': g.vertices.nbytes + g.neighbors.nbytes}\n"
        "out['built'] = int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) * 1024\n" + checks
    )
    figures = f"{run['time']:.1f} s, arrays of {run['arrays'] / MB:,.0f} MB"
    report(f"peak MB at ℓ = {ell}, p = {p}", figures, run["built"] / MB, most=round(3 * run["arrays"] / MB + 400))


def memory() -> None:
    for ell, p in ((2, HUNDRED_MILLION), (3, HUNDRED_MILLION), (11, TEN_MILLION), (71, TEN_MILLION)):
        memory_case(p, ell)


def billion() -> None:
    """The 2-graph with 83 million vertices, checked by count, trace and weighted symmetry. It needs 10 GB."""
    checks = f"""
import numpy as np
assert len(g) == {supersingular_count(BILLION)} and g.trace() == mc.trace(g.p, 2)
weights = g.weights()
for start in range(0, len(g), 2**20):
    rows = g.neighbors[start : start + 2**20]
    sources = np.arange(start, start + len(rows))[:, None]
    for ends in rows.T:
        there, back = (rows == ends[:, None]).sum(axis=1), (g.neighbors[ends] == sources).sum(axis=1)
        assert (there * weights[ends] == back * weights[sources[:, 0]]).all()
"""
    memory_case(BILLION, 2, checks)


def cold() -> None:
    """A whole process that needs every graph kernel, with an empty cache and then with a full one."""
    code, runs = "mc.isogeny_graph(1009, 11, 'transport')", []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as folder:
            runs.append([in_new_process(code, NUMBA_CACHE_DIR=folder)["wall"] for _ in range(2)])
    first, second = zip(*runs, strict=True)
    report("cold start: seconds", f"slowest {max(first):.1f} s; cached {min(second):.1f} s", min(first), most=15)


def table() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.npz"
        ours = seconds(lambda: mc.PointCountTable.compute(2**14).save(path))
        size = path.stat().st_size
    primes, generator = primes_between(5, 2**14), Random(0)
    sample = [[ell, generator.randrange(1, ell - 1)] for ell in generator.choices(primes, primes, k=20000)]
    gp()(f"sample = {sample}; 0")
    each = seconds(lambda: gp()("foreach(sample, v, ellap(ellinit([3 * v[2], 2 * v[2]], v[1])))")) / len(sample)
    report(
        "ellap on each curve / point-count table",
        f"{each * sum(primes):.0f} s / {ours:.2f} s",
        each * sum(primes) / ours,
        least=20,
    )
    report("point-count table: MB", "", size / MB, most=20)


def trace() -> None:
    mc.trace(11, 10**5 + 3)  # loads the kernel
    small, large = (seconds(lambda ell=ell: mc.trace(2**127 - 1, ell)) for ell in (HUNDRED_MILLION, BILLION))
    report("trace at ℓ = 10^9 + 7 / 10^8 + 7", f"{large:.1f} s / {small:.2f} s", large / small)


def sweep() -> None:
    """The range of the Florit–Finol database. The baseline is sampled at p = 20011, mid-way by vertices."""
    primes, degrees = primes_between(13, 30000), (2, 3, 5, 7, 11)
    theirs = sum(pari_per_vertex(20011, ell) for ell in degrees) * sum(map(supersingular_count, primes))
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            run = in_new_process(f"assert not mc.sweep({primes}, {degrees}, {folder!r}, workers={workers}).failures")
            size = sum(path.stat().st_size for path in Path(folder).iterdir())
        figures = f"{theirs:,.0f} s / {run['wall']:.1f} s, {size / MB:,.0f} MB of files"
        report(f"PARI / sweep with {workers} worker(s)", figures, theirs / run["wall"], least=100)
        with tempfile.TemporaryDirectory() as folder:
            few = in_new_process(f"mc.sweep({primes_between(13, 3000)}, {degrees}, {folder!r}, workers={workers})")
        figures = f"{few['wall']:.1f} s / {run['wall']:.1f} s"
        report(f"the sweep to 3000 / to 30000, {workers} worker(s)", figures, few["wall"] / run["wall"], most=0.2)


def lists() -> None:
    """The rows of genus at most 12 that have a time, in the table that $CURVE_TABLE names.

    It has tabs between its columns `label`, `generators` and `magma_seconds`.
    """
    if not (path := os.environ.get("CURVE_TABLE")):
        return print("not measured without $CURVE_TABLE: a list of curves")
    rows = [
        row for row in as_curve_list(path) if row.text["magma_seconds"] and int(row.text["label"].split(".")[2]) <= 12
    ]
    baseline, ours = seconds(lambda: gp().polmodular(127)), []
    for row in rows:
        level, generators = row.text["label"].split(".")[0], row.text["generators"]
        ours.append(seconds(lambda: mc.build_curve(mc.subgroup(level, generators)).rational_points(1000)))  # noqa: B023
    theirs = [float(row.text["magma_seconds"]) for row in rows]
    for case, of, most in (("median", median, 0.25), ("slowest", max, None), ("sum", sum, None)):
        figures = f"{of(ours):.2f} s / {baseline:.1f} s; Magma {of(theirs):.1f} s"
        report(f"{len(rows)} curves, the {case} / polmodular(127)", figures, of(ours) / baseline, most=most)
    walls = []
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            listed = Path(folder) / "list.tsv"
            listed.write_text("".join(f"{row.text['label']}\t{row.text['generators']}\n" for row in rows))
            call = f"mc.sweep_curves({str(listed)!r}, {folder!r}, height=1000, workers={workers})"
            walls.append(in_new_process(f"assert not {call}.failures")["wall"])
    report("their sweep, one worker / two", f"{walls[0]:.0f} s / {walls[1]:.0f} s", walls[0] / walls[1], least=1.8)


def leak() -> None:
    """Resident memory after the first and the last of several equal rounds, in one process."""
    for name, work in (
        (
            "a sweep's jobs",
            "[run_job(Job(p, (2, 3, 5, 7, 11), False, False)) and 0 for p in primes_between(5000, 8000)]",
        ),
        ("root finding", "[mc.isogeny_graph(p, 3, 'modular-curve') and 0 for p in primes_between(30000, 30100)]"),
    ):
        run = in_new_process(
            "import psutil\nfrom modcurves.arithmetic.primes import primes_between\n"
            "from modcurves.sweeps.jobs import Job, run_job\nmc.isogeny_graph(1009, 11, 'transport')\n"
            f"for round in range(10):\n    {work}\n    out[round] = psutil.Process().memory_info().rss"
        )
        figures = f"{run['9'] / MB:.1f} MB / {run['0'] / MB:.1f} MB"
        report(f"memory, round 10 / round 1: {name}", figures, run["9"] / run["0"], most=1.05)


def refusals() -> None:
    """The slowest refusal of input past a limit, as a whole command, with the address space capped at 1 GiB."""
    import resource

    with tempfile.TemporaryDirectory() as folder:
        with open(Path(folder) / "huge.json", "wb") as handle:
            handle.truncate(2**31)
        (Path(folder) / "deep.json").write_text('{"a":' * 10**6)
        lines = [
            *(
                "build --ell 1009",
                "build --ell 2..10^7",
                "build --ell 11 --p 2^61-1",
                "verify huge.json",
                "verify deep.json",
            ),
            *("graph --p 2^127-1 --ell 2", "graph --p 10^9+7 --ell 2", "graph --p 101 --ell 10^7..10^7+100"),
            *("curve X0(1000)", "curve X1(111)"),
            *("trace --p 9^9^9 --ell 2", "trace --p 11 --ell 2^9689-1", "obstruction --p 2^61-1 --ell 2"),
        ]

        def refuse(line: str) -> None:
            result = subprocess.run(
                [sys.executable, "-m", "modcurves", *line.split()],
                cwd=folder,
                capture_output=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
            )
            if result.stderr.count(b"\n") != 1 or not any(
                word in result.stderr for word in (b"limit", b"need", b"deep")
            ):
                sys.exit(f"`modcurves {line}` was not refused in one line: {result.stderr!r}")

        slowest = max(seconds(lambda line=line: refuse(line), 3) for line in lines)
    report("slowest refusal: seconds", f"of {len(lines)} commands", slowest, most=1)


CASES = {
    case.__name__: case
    for case in (
        models,
        curves,
        reach,
        subgroups,
        points,
        low_degree,
        polynomials,
        isogenies,
        kernels,
        graphs,
        quaternions,
        levels,
        scaling,
        questions,
        threads,
        memory,
        cold,
        table,
        trace,
        sweep,
        lists,
        leak,
        refusals,
        highest,
        largest,
        billion,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    chosen = parser.parse_args().cases or [name for name in CASES if name not in ("highest", "largest", "billion")]
    if unknown := set(chosen) - CASES.keys():
        parser.error(f"unknown case: {', '.join(sorted(unknown))}")
    for name in chosen:
        CASES[name]()
