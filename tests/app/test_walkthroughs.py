"""The manual's walk-throughs print what it says that they do."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.helpers import run

DOCS = Path(__file__).parents[2] / "docs"
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", (DOCS / "walkthroughs.md").read_text("utf-8"), re.S | re.M))


@pytest.mark.parametrize("title", SECTIONS)
def test_each_command_prints_what_the_manual_shows(title, request, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(DOCS / "examples", tmp_path / "examples"))
    if "zzbr62.dta" in SECTIONS[title]:
        shutil.copy(request.getfixturevalue("data") / "dhs/zzbr62.dta", folder)
    steps = re.findall(r"```console\n\$ firstyear (.*?)\n(.*?)```", SECTIONS[title], re.S)
    assert len(steps) >= 2
    for command, shown in steps:
        result = run(*shlex.split(command))
        assert (result.exit_code, result.output.replace(str(folder), "…").split()) == (0, shown.split()), command
    for job in re.findall(r"```toml\n(.*?)```", SECTIONS[title], re.S):
        assert job == (folder / "register.toml").read_text("utf-8")
