"""Whatever goes wrong, a file is the old one or the new one."""

import lzma
import os
import resource
import signal
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from helpers import COMMAND, MODELS, built, command, contents, python

import modcurves as mc
from modcurves.files.archives import write_archive, write_zip


@pytest.fixture
def old():
    built(5).save("out", primes=[101])
    return contents("out")


def test_a_full_disk(old):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    result = command("build", "--ell", 5, "--out", "out", preexec_fn=small_disk)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("error: out/ell_5.json: cannot write it")
    assert "Traceback" not in result.stderr
    assert contents("out") == old


def test_a_read_only_folder(old, cli, monkeypatch):
    os.chmod("out", 0o555)
    if os.geteuid() == 0:  # permissions do not bind root
        monkeypatch.setattr(os, "access", lambda _, mode: mode != os.W_OK)
    assert cli("build", "--ell", 5, "--out", "out") == (1, "", "error: out: the folder is read-only\n")
    assert contents("out") == old


@pytest.mark.parametrize(("step", "calls"), [("fsync", 0), ("fsync", 1), ("replace", 0), ("replace", 1)])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_in_the_middle_of_saving(old, step, calls, number):
    code = f"""
import itertools, os
from modcurves.cli.main import main
original, count = os.{step}, itertools.count()
def hit(*arguments):
    if next(count) == {calls}:
        os.kill(os.getpid(), {int(number)})
    return original(*arguments)
os.{step} = hit
main(["build", "--ell", "5", "--out", "out"])
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    new = {name: (MODELS / name).read_bytes() for name in old}
    if number == signal.SIGKILL:  # nothing can clean up, but each file is whole
        assert all(contents("out")[name] in (old[name], new[name]) for name in old)
    else:
        assert contents("out") in (old, new)


def test_two_builds_at_once():
    runs = [
        subprocess.Popen(
            [*COMMAND, "build", "--ell", "2..13", "--p", str(p), "--out", "out"], stdout=subprocess.DEVNULL
        )
        for p in (101, 103)
    ]
    assert [run.wait() for run in runs] == [0, 0]
    for ell in (2, 3, 5, 7, 11, 13):
        for path in mc.load_model(ell, "out").save("again"):
            assert path.read_bytes() == Path("out", path.name).read_bytes()
    assert contents("out").keys() == contents("again").keys()


def test_links_and_devices_are_written_through_not_replaced():
    Path("link.txt").symlink_to("target.txt")
    mc.write_table(built(2).classical, "link.txt")
    assert Path("link.txt").is_symlink()
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    mc.write_table(built(2).classical, "pipe")
    assert os.read(reader, 10**4) == Path("target.txt").read_bytes()
    os.close(reader)
    assert Path("pipe").is_fifo()


def test_a_folder_in_the_way_is_named():
    Path("out/ell_2.py").mkdir(parents=True)
    with pytest.raises(mc.FileError, match=r"ell_2\.py: it is not a regular file"):
        built(2).save("out")
    assert os.listdir("out") == ["ell_2.py"]


@pytest.mark.skipif(sys.platform == "win32", reason="there zipfile names another system in its directory")
@pytest.mark.parametrize("compress", [False, True])
def test_a_small_archive_has_the_bytes_that_numpy_and_zipfile_write(compress):
    arrays = {"text": "é", "flag": True, "raw": b"csr", "list": [2, 3], "wide": np.arange(900).reshape(-1, 3)[:, ::-1]}
    members, expected, found = [], BytesIO(), BytesIO()
    for key, value in ({"modcurves_format": "name", "version": 1} | arrays).items():
        np.save(member := BytesIO(), value)
        members.append((f"{key}.npy", member.getvalue()))
    write_zip(expected, members, compress)
    write_archive(found, "name", 1, arrays, compress)
    assert found.getvalue() == expected.getvalue()


def test_a_python_without_lzma_or_bz2_lacks_only_those_files():
    table = mc.write_table(mc.classical_polynomial(2), "table.txt")
    Path("table.xz").write_bytes(lzma.compress(table.read_bytes()))
    code = """
import sys
sys.modules.update(dict.fromkeys(["lzma", "_lzma", "bz2", "_bz2"]))
from modcurves.cli.main import run
sys.stderr = sys.stdout
print(run(["verify", "table.txt"]), run(["graph", "--p", "37", "--ell", "2", "--out", "graph.npz"]))
print(run(["verify", "table.xz"]), run(["export", "--ell", "2", "--format", "kohel-atkin", "--out", "table.dbz"]))
"""
    *_, good, first, second, bad = python(code).splitlines()
    assert (good, bad) == ("0 0", "1 1")
    assert "module lzma" in first
    assert "module bz2" in second


def test_a_tilde_is_the_home_folder_wherever_a_path_is_given(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    for cache in ("~/a", "$HOME/b"):
        monkeypatch.setenv("MODCURVES_CACHE", cache)
        mc.modular_curve("X0(2)").save("~/c")
    assert cli("curve", "X0(2)", "--out=~/d").code == cli("curve", "X0(2)", "--out", "~/e").code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
    assert sorted(path.name for path in (tmp_path / "home").iterdir()) == list("abcde")
