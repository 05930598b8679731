import html
import os
import re
import shutil
import subprocess

import pytest


def text_of(path):
    """What a reader sees, without the SQL at the page's end."""
    content = re.sub(r"<(style|script|details)\b.*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.S)
    spaced = re.sub(r"</(td|th|text|title)>", " ", content)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", spaced)).split())


@pytest.fixture(scope="session")
def site(demo, tmp_path_factory):
    """The demo's pages."""
    return demo.report(output=tmp_path_factory.mktemp("reports"))[0].parent


@pytest.fixture
def browser(tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []

    def visit(page, *options):
        command = [chromium, *flags, f"--user-data-dir={tmp_path / 'profile'}", *options, page.as_uri()]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300).stdout

    return visit
