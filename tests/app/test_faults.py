"""Ctrl-C, a full disk, cut files and odd surroundings each give one line and the documented exit code."""

import contextlib
import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import psycopg
import pytest

import firstyear
from firstyear.loaders import registry
from firstyear.warehouse import build
from firstyear.warehouse.store import transaction
from tests.helpers import SMALL, rows, run, snapshot, write

NEW = "place,year,births,deaths\nBrill,2000,500,5"
JOB = 'warehouse = "warehouse"\n[[load]]\nfiles = "town.csv"\n[report]\noutput = "site"\nnames = ["quality"]\n'
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture
def job(small, tmp_path):
    write(tmp_path / "town.csv", SMALL)
    return write(tmp_path / "job.toml", JOB)


def command(prelude, *arguments, **options):
    code = f"{prelude}\nfrom firstyear.__main__ import main; main()"
    line = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False, timeout=60, **options)


def press_ctrl_c_unseen():
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


@posix
@pytest.mark.parametrize("name", ["x.csv", "x.parquet"])
def test_ctrl_c_in_a_long_query(small, tmp_path, name):
    prelude = """
import os, signal, threading
from firstyear.console import output
signal.signal(signal.SIGINT, signal.default_int_handler)
write = output.write
output.write = lambda *given: (threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start(), write(*given))[1]
"""
    query = "select sum(hash(range)) from range(1000000000000)"
    done = command(prelude, "sql", query, "-o", tmp_path / name, "-w", small.folder)
    assert [path.name for path in tmp_path.iterdir()] == ["warehouse"]
    assert (done.returncode, done.stderr) == (130, "Interrupted\n")


@pytest.fixture
def ctrl_c():
    """A test run in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("step", [(registry, "_format_of"), (build, "plan_for"), (transaction, "flush")])
def test_ctrl_c_that_a_library_disguises_or_swallows(small, tmp_path, monkeypatch, ctrl_c, step):
    def interrupted(*arguments, **options):
        press_ctrl_c_unseen()
        if step[1] != "flush":
            raise duckdb.InvalidInputException("Python exception occurred while executing the UDF")

    before = snapshot(small.folder)
    monkeypatch.setattr(*step, interrupted)
    result = run("load", write(tmp_path / "new.csv", NEW), "-w", small.folder)
    assert (result.exit_code, result.stderr, snapshot(small.folder)) == (130, "Interrupted\n", before)


def test_an_interrupted_run_is_recorded(job, small, monkeypatch, ctrl_c):
    monkeypatch.setattr(registry, "_format_of", lambda *arguments: signal.raise_signal(signal.SIGINT))
    result = run("run", job)
    assert (result.exit_code, result.stderr) == (130, "Interrupted\n")
    assert rows(small, "select status, exit_code from jobs.runs") == [("interrupted", 130)]


@posix
@pytest.mark.parametrize(
    ("name", "count"), [("x.xlsx", 90_000), ("x.xlsx", 1), ("x.csv", 90_000), ("x.parquet", 90_000), ("report", 0)]
)
def test_a_limit_on_file_size(small, tmp_path, name, count):
    (out := tmp_path / "out").mkdir()
    asked = ["sql", f"select hash(range) from range({count})"] if count else ["report", "quality"]
    prelude = "from resource import *; setrlimit(RLIMIT_FSIZE, (4096, 4096))"
    done = command(prelude, *asked, "-o", out / name, "-w", small.folder, env=os.environ | {"TMPDIR": str(out)})
    assert (done.returncode, done.stderr.count("\n"), snapshot(out)) == (2, 1, {}), done.stderr


def test_a_job_goes_on_after_its_files_are_cut(job, small):
    assert [run("run", job).exit_code for _ in range(2)] == [0, 0]
    for path in (small.store.job_log / "runs.jsonl", *small.store.job_log.glob("*.parquet")):
        path.write_bytes(path.read_bytes()[:-30])
    with pytest.warns(firstyear.FirstyearWarning, match="1 line that is cut short"):
        assert rows(small, "select run_id from jobs.runs") == [(1,)]
    result = run("run", job)
    assert (result.exit_code, result.stderr.count("Warning: ")) == (0, 2)
    assert "Warning" not in run("run", job).stderr
    assert rows(small, "select run_id from jobs.runs") == [(1,), (3,), (4,)]


def test_nothing_is_published_while_a_workbook_blocks_the_reports(job, postgres, monkeypatch):
    def blocked(path, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    job.write_text(f"{JOB}[publish]\nurl = {json.dumps(postgres)}")
    monkeypatch.setattr(Path, "rename", blocked)
    assert "Close any of its files that are open" in run("run", job).stderr
    with psycopg.connect(postgres) as connection:
        assert connection.execute("select to_regclass('bi.fact_deaths')").fetchone() == (None,)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_standard_input_is_not_read_in_the_locales_code_page(small, encoding):
    from click.testing import CliRunner

    from firstyear.cli import cli

    arguments = ["sql", "-", "--format", "csv", "-w", str(small.folder)]
    result = CliRunner(charset="cp1252").invoke(cli, arguments, input="select length('São') as n".encode(encoding))
    assert result.stdout == "n\n3\n"


def test_text_in_latin_1_is_refused(small):
    for result in (
        run("sql", "-", "-w", small.folder, input="select 'São'".encode("latin-1")),
        run("sql", "select 'S\udce3o'", "-w", small.folder),
        run("report", "--place", "S\udce3o", "-w", small.folder),
    ):
        assert (result.exit_code, "not UTF-8" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "setting", ["LOCK_WAIT=10m", "LOCK_WAIT=nan", "THREADS=many", "THREADS=0", "MEMORY=lots", "ENGINE=sparc"]
)
def test_a_bad_value_in_the_environment_is_named(small, setting):
    name, value = f"FIRSTYEAR_{setting}".split("=")
    result = run("rebuild", "-w", small.folder, env={name: value})
    assert (result.exit_code, result.stderr.count("\n"), name in result.stderr) == (2, 1, True)


def test_an_empty_value_in_the_environment_is_no_value(small):
    empty = {f"FIRSTYEAR_{name}": "" for name in ("LOCK_WAIT", "THREADS", "MEMORY", "ENGINE")}
    assert run("status", "-w", small.folder, env=empty).exit_code == 0


def test_the_companion_files_of_macos_are_passed_over(small):
    for path in (small.store.models / "._x.sql", small.store.templates / "._x.html.j2"):
        path.parent.mkdir()
        path.write_bytes(b"\0\5\x16\7\0\2\0\0Mac OS X\xff")
    assert rows(small, "from core.model_errors") == []
    assert "._x" not in run("report", "absent", "-w", small.folder).stderr
