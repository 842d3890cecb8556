"""The memory guard: the limits that it sees, and the computations that ask it."""

import os
import sys
from functools import cache
from pathlib import Path

import pytest
from helpers import python
from oracles import to_pari

import modcurves as mc
from modcurves import memory
from modcurves.cgroups import cgroup_room
from modcurves.polynomials.supersingular import (
    count_quadratic_factors,
    require_points_memory,
    supersingular_roots,
)

UNLIMITED_V1 = 2**63 - 4096


def room(groups, folders, mounts=None):
    """`cgroup_room` on a mock tree, for a process that holds 7 bytes."""
    files = {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
    files |= {f"{folder}/memory.{name}": text for folder, texts in folders.items() for name, text in texts.items()}
    for name, text in files.items():
        if text is not None:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{text}\n")
    return cgroup_room(7, Path.cwd())


def test_systemd_limits_a_slice_above_ours():
    folders = {
        "sys/fs/cgroup/user.slice": {
            "max": 1000,
            "current": 900,
            "stat": "anon 500\nfile 390\nshmem 90\ninactive_file 200\nactive_file 100\nslab_reclaimable 10",
        },
        "sys/fs/cgroup/user.slice/a:b.service": {"max": 600, "current": 50},
        "sys/fs/cgroup/user.slice/a:b.service/ours": {"max": "max", "current": 50},
        "sys/fs/cgroup/user.slice/other": {"max": 1, "current": 0},
    }
    assert room("0::/user.slice/a:b.service/ours", folders) == 1000 - (900 - 310)
    folders["sys/fs/cgroup/user.slice/a:b.service/ours"]["max"] = 80
    assert room("0::/user.slice/a:b.service/ours", folders) == 30


def test_slurm_limits_the_job_in_version_one():
    top = "sys/fs/cgroup/memory"
    statistics = "inactive_file 1\ntotal_inactive_file 100\ntotal_active_file 50"
    folders = {
        top: {"limit_in_bytes": UNLIMITED_V1, "usage_in_bytes": 5000},
        f"{top}/slurm/job_1": {"limit_in_bytes": 1000, "usage_in_bytes": 400, "stat": statistics},
        f"{top}/slurm/job_1/step_0": {"limit_in_bytes": UNLIMITED_V1, "usage_in_bytes": 100},
        f"{top}/elsewhere": {"limit_in_bytes": 1},
    }
    groups = "5:cpu,cpuacct:/elsewhere\n4:memory:/slurm/job_1/step_0\n1:name=systemd:/elsewhere\n0::/"
    assert room(groups, folders) == 750
    folders[f"{top}/slurm/job_1"]["use_hierarchy"] = 0
    assert room(groups, folders) > 2**62


def test_a_container_sees_only_its_own_group_mounted():
    mounts = (
        "30 25 0:26 /docker/c /cg/cpu rw - cgroup cgroup rw,cpu\n"
        "31 25 0:27 /docker/c /cg/my\\040memory rw,nosuid shared:9 - cgroup cgroup rw,blkio,memory"
    )
    folders = {
        "cg/my memory": {"limit_in_bytes": 1000, "usage_in_bytes": 100},
        "cg/my memory/inner": {"limit_in_bytes": 500, "usage_in_bytes": 60},
    }
    assert room("4:blkio,memory:/docker/c/inner", folders, mounts) == 440
    folders["cg/my memory"]["stat"] = "hierarchical_memory_limit 300"
    assert room("4:blkio,memory:/docker/c/inner", folders, mounts) == 200


def test_missing_and_strange_files():
    assert room(None, {}) is None
    assert room("nonsense\n0::/a", {"sys/fs/cgroup/a": {"max": "", "stat": "x y z"}}, "nonsense") is None
    assert room("0::/a", {"sys/fs/cgroup": {"max": 100}}) == 93
    assert room("0::/../outside", {}) is None


def test_a_group_over_its_limit_leaves_nothing(monkeypatch):
    monkeypatch.setattr(memory, "cgroup_room", lambda resident: -5)
    assert memory.available_bytes() == 0


loaded = cache(mc.load_model)
LARGE = {
    "s_p": lambda: mc.supersingular_polynomial(10**8 + 7),
    "s⁺ at level 71": lambda: loaded(71).supersingular_plus(1600033),
    "s⁺ at level 37": lambda: loaded(37).supersingular_plus(1600033),
    "the roots of s_p": lambda: supersingular_roots(10**6 + 3),
    "the supersingular points": lambda: require_points_memory(10**5 + 3, 71, 1),
    "F_293 over Z": lambda: mc.classical_polynomial(293),
    "F_499 modulo": lambda: mc.classical_polynomial(499, 2**127 - 1),
    "FLINT's proof": lambda: mc.classical_polynomial(2, 2**2203 - 1),
    "the class polynomial": lambda: mc.class_polynomial(-9999671),
    "Δˢˢ": lambda: mc.loop_polynomial(37, 49999),
    "the point counts": lambda: mc.point_counts(10**7 + 19),
    "this table": lambda: mc.PointCountTable.compute(2**16),
    "this class number": lambda: mc.class_polynomial_degree(-4 * (10**13 + 37)),
    "the characteristic polynomial": lambda: mc.isogeny_graph(100003, 2).charpoly(),
    "the endomorphism rings": lambda: mc.endomorphism_rings(10**7 + 19),
    "F_997": lambda: mc.classical_polynomial_at(2**127 - 1, 997, 5),
    "counting cycles": lambda: mc.isogeny_graph(103, 2).cycle_counts(3),
    "the zeta function": lambda: mc.isogeny_graph(50021, 2).ihara_zeta_inverse(),
    "the graph over F_p": lambda: mc.prime_field_graph(10**10 + 19, 3),
    "a quotient in a number field": lambda: 1 / mc.NumberField([-1, -1, *[0] * 998, 1])(range(1000)),
    "the whole spectrum": lambda: mc.isogeny_graph(24001, 2).eigenvalues(),
}


@pytest.mark.parametrize("what", LARGE)
def test_large_work_is_refused_before_it_starts(what, monkeypatch):
    loaded(71)  # first, because reading its file would itself be refused
    monkeypatch.setattr(memory, "_LIBRARIES", dict.fromkeys(memory._LIBRARIES, (0, 0)))
    monkeypatch.setattr(memory, "available_bytes", lambda: 50 * 10**6)
    with pytest.raises(mc.LimitError, match=f"^{what}.* would need .* of memory, and 50 MB is available$"):
        LARGE[what]()


_UNDER_A_CAP = """
import resource, psutil
import modcurves as mc
from modcurves import memory

model, other = mc.load_model(11), mc.load_model(37)

def cap(room):
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + room, resource.RLIM_INFINITY))

room = 4 * 10**6
while True:  # the least room that the guard accepts must be enough
    cap(room)
    try:
        {work}
        break
    except mc.LimitError:
        room += room // 20
print(room)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
@pytest.mark.parametrize(
    ("work", "measured_peak"),
    [
        ("mc.supersingular_polynomial(4000037)", 19),
        ("model.supersingular_plus(60013)", 16),
        ("other.supersingular_plus(20011)", 15),
        ("mc.classical_polynomial(53)", 11),
        ("mc.class_polynomial(-100007)", 13),
        ("mc.isogeny_graph(1500007, 7, threads=4)", 350),
    ],
)
def test_what_the_guard_accepts_fits_and_it_asks_for_little_more(work, measured_peak):
    room = int(python(_UNDER_A_CAP.format(work=work), env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}))
    assert 4 < room / 10**6 < 2 * measured_peak


@pytest.mark.parametrize(("p", "ell"), [(2, 2), (3, 71), (5, 13), (11, 11), (59, 71), (1009, 5)])
def test_quadratic_factors_are_counted_without_factoring(p, ell):
    plus = mc.load_model(ell).supersingular_plus(p)
    assert count_quadratic_factors(plus) == sum(f.poldegree() == 2 for f in to_pari(plus).factormod(p)[0])


def test_the_guard_of_a_curve_s_series_follows_their_growth(monkeypatch):
    """The measured peaks are 112 MB and 2.7 GB."""
    line, genus_two = mc.modular_curve("X0(2)"), mc.modular_curve("X0(37)")
    monkeypatch.setattr(memory, "available_bytes", lambda: 300 * 10**6)
    assert line.q_expansions(30000)[0][1] == 276
    monkeypatch.setattr(memory, "available_bytes", lambda: 2700 * 10**6)
    with pytest.raises(mc.LimitError, match="20000 terms of the series would need"):
        genus_two.q_expansions(20000)
