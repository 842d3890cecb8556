"""`sweep_curves`: find the curves that are left to do, have them done, and write them down."""

import pickle
from contextlib import suppress
from dataclasses import replace
from inspect import isfunction

from modcurves.errors import InputError
from modcurves.files.writing import prepare_folder
from modcurves.graphs.arguments import as_thread_count
from modcurves.modular.curve_points import as_optional_height
from modcurves.progress import notice, track
from modcurves.sweeps.budgets import as_budget
from modcurves.sweeps.cluster import as_scheduler
from modcurves.sweeps.curve_index import CurveIndex
from modcurves.sweeps.curve_jobs import DEFAULT_HEIGHT, CurveCheck, CurveJob, CurveOutcome, CurveRequest
from modcurves.sweeps.curve_lists import as_curve_list
from modcurves.sweeps.dispatch import SweepReport, dispatch
from modcurves.validation import Integer, PathLike, as_path, brief


def _require_importable(check: object) -> None:
    with suppress(AttributeError, pickle.PicklingError):
        if isfunction(check) and check.__module__ != "__main__" and pickle.dumps(check):
            return
    raise InputError(f"the check must be a function of a module that workers can import, not {brief(check)}")


def sweep_curves(
    curves: object,
    out: PathLike,
    *,
    height: Integer | None = None,
    points: bool = True,
    time_limit: float | str | None = None,
    memory_limit: float | str | None = None,
    workers: Integer | None = None,
    scheduler: str | None = None,
    verify: bool = False,
    check: CurveCheck | None = None,
    transpose: bool = False,
    encoding: str | None = None,
) -> SweepReport[str]:
    """Save each curve in `out`, and write index.csv with its invariants, its model's kind and its rational points.

    `curves` is a file of names or generators; or names, subgroups and pairs of a level and generators, such as a
    `curve_family`; or a mapping from labels to those. `transpose` is as for `subgroup`, and `encoding` is that of a
    file that is not Unicode. The points are `rational_points(height)`, unless `points` is false.

    Each curve may take `time_limit` seconds and `memory_limit` bytes; both may be text, such as "10m" and "2GB".
    `verify` proves each file. `check` is a function of a module, which takes a curve and gives a line for each fault.
    A curve that fails is recorded, and costs no other. Workers and resuming are those of `sweep`, and
    docs/sweeps.md is the guide.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     report = sweep_curves(["X0(11)", "Xns+(7)"], folder, workers=1)
    >>> report.computed, report.failures
    (2, {})
    """
    folder, count, address = as_path(out, "the folder"), as_thread_count(workers, "workers"), as_scheduler(scheduler)
    bound = as_optional_height(height, points)
    search = str(bound or DEFAULT_HEIGHT) if points else ""
    if check is not None:
        _require_importable(check)
    request = CurveRequest(search, bool(verify), check, as_budget(time_limit, memory_limit))
    listed = as_curve_list(curves, transpose, encoding)
    failures = {curve.place: curve.fault for curve in listed if curve.fault}
    for place, fault in list(failures.items())[:1]:  # now, and not after days
        notice(f"{len(failures)} of {len(listed)} entries cannot be read, and the rest go on; {place}: {fault}")
    prepare_folder(folder)
    index = CurveIndex(folder)
    index.enlist(listed)
    areas = {curve.name: curve.area for curve in listed if curve.name}
    jobs, skipped = [], 0
    # Large curves first, so that the load ends evenly.
    for name in track(sorted(areas, key=lambda name: -areas[name]), "looking for finished curves"):
        own = replace(request, search=index.deepest_search(name, search))
        if index.is_finished(name, own):
            skipped += 1
        elif reason := index.known_excess(name, own):
            failures[name] = f"{reason} in an earlier run"
        else:
            jobs.append(CurveJob(name, own))
    index.save()

    def keep(outcome: CurveOutcome) -> None:
        index.add(outcome)
        if outcome.row["status"] != "done":
            failures[outcome.name] = outcome.row["reason"]

    dispatch(jobs, count, address, "curves", len(jobs), keep, index.save)
    ordered = {key: failures[key] for curve in listed if (key := curve.name or curve.place) in failures}
    return SweepReport(index.path, sum(job.name not in failures for job in jobs), skipped, ordered)
