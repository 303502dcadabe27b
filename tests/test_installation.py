"""Each way of installing, tried from another folder with numpy and nothing else."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.conftest import ROOT

TOOLS = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-build-isolation", "--no-deps", "--no-index"]


def pip(*words, **environment):
    settings = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        [*PIP, *map(str, words), *OFFLINE],
        env=settings | TOOLS | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def installed(tmp_path, source, *options, **environment):
    """A function that runs the installed command; -S keeps this environment's packages out."""
    site = tmp_path / "site"
    pip("install", "--target", site, source, *options, **environment)
    for name in ("numpy", "numpy.libs"):
        if (folder := Path(np.__file__).parents[1] / name).exists():
            (site / name).symlink_to(folder)

    def run(*words, stdin=""):
        command = [sys.executable, "-S", site / "bin" / "censlope", *words]
        settings = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(
            command, input=stdin, cwd=tmp_path, env=settings, capture_output=True, text=True
        )

    return run


def test_a_wheel_with_every_runtime_check_on_still_agrees(tmp_path):
    flags = "-fcheck=all -finit-real=snan -finit-integer=-999999"
    options = "-Csetup-args=-Dfortran=enabled", f"-Csetup-args=-Dfortran_args={flags}"
    pip("wheel", "--wheel-dir", tmp_path, ROOT, *options)
    (wheel,) = tmp_path.glob("*.whl")
    run = installed(tmp_path, wheel)
    (extension,) = (tmp_path / "site" / "fortran_ref").glob("_single*")
    assert b"above upper bound" in extension.read_bytes()
    done = run("check", "--json", "--cases", "400", "--seed", "1")
    assert (done.returncode, done.stderr) == (0, "")
    document = json.loads(done.stdout)
    assert (document["reference"], document["counts"]["generated"]) == ("fortran", 400)


def test_from_git_with_no_fortran_compiler_the_port_still_works(tmp_path):
    checkout = tmp_path / "checkout"
    shutil.copytree(
        ROOT, checkout, ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__")
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Copy"]):
        subprocess.run(["git", *words], cwd=checkout, check=True)
    run = installed(tmp_path, f"git+{checkout.as_uri()}", FC="no-such-compiler")

    done = run("check", "--cases", "30")
    assert done.returncode == 0, done.stderr
    assert "No Fortran ran" in done.stdout
    assert "recorded runs" in done.stdout
    assert "--engine python" in run("run", "small", "--engine", "fortran").stderr
    assert (
        "PASS"
        in run(
            "check", "--port", "pyport.listing:two_sample", "--cases", "0", "--program", "two"
        ).stdout
    )
    assert run("explain", "--html", "lecture.html").returncode == 0

    data, columns = "x,y\n1,1\n2,3+\n3,2\n4,5\n", ("-", "--x", "x", "--y", "y")
    assert run("fit", *columns, stdin=data).returncode == 0
    for words in (["fit", *columns, "--plot", "out.png"], ["compare", *columns], ["reproduce"]):
        refused = run(*words, stdin=data)
        assert (refused.returncode, refused.stderr.count("\n")) == (2, 1), refused.stderr
        assert "censlope[full]" in refused.stderr
