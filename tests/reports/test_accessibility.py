"""The site in a real browser: on a phone, from the keyboard, and to axe-core."""

import html
import json
import os
import re
from pathlib import Path

import pytest

PAGES = ["index", "places/index", "places/simulated-state", "places/simulated-country", "cohort", "quality", "survey"]


def asked(browser, page, script, tmp_path, *options):
    """What a script added to a copy of the page passes to `answer`."""
    content = re.sub(r'<meta http-equiv="Content-Security-Policy".*?>', "", page.read_text("utf-8"), flags=re.S)
    answer = "const answer = (value) => document.body.setAttribute('data-answer', JSON.stringify(value));"
    (copy := tmp_path / "page.html").write_text(f"{content}<script>{answer}</script>{script}", encoding="utf-8")
    document = browser(copy, "--dump-dom", "--virtual-time-budget=60000", *options)
    return json.loads(html.unescape(re.search(r'<body data-answer="([^"]*)"', document)[1]))


@pytest.mark.parametrize("name", PAGES)
def test_axe_finds_nothing_serious_and_the_page_fits_a_phone(site, browser, tmp_path, name):
    if not (axe := os.environ.get("FIRSTYEAR_TEST_AXE")):
        pytest.skip("set FIRSTYEAR_TEST_AXE to the path of axe-core's axe.min.js")
    script = f"""
        <style>html {{ width: 360px }}</style><script src="{Path(axe).as_uri()}"></script>
        <script>axe.run({{resultTypes: ["violations"]}}).then((found) => answer({{
            passed: found.passes.length, width: document.body.scrollWidth,
            faults: found.violations.filter((fault) => ["serious", "critical"].includes(fault.impact))
                .map((fault) => [fault.id, fault.nodes[0].html]),
        }}))</script>
    """
    found = asked(browser, site / f"{name}.html", script, tmp_path)
    assert found["faults"] == []
    assert found["passed"] > 10
    assert found["width"] <= 360


def test_the_places_own_script_is_let_through_by_the_pages_policy(site, browser):
    assert "<button>Rate</button>" in browser(site / "places/index.html", "--dump-dom")


def test_the_places_can_be_searched_and_sorted(site, browser, tmp_path):
    script = """<script>
        const box = document.querySelector("input");
        box.value = "SIMULATED DÍSTRICT";
        box.dispatchEvent(new Event("input"));
        const sorter = [...document.querySelectorAll("th button")].find((each) => each.textContent === "Smoothed");
        sorter.click();
        sorter.click();
        const column = sorter.parentNode.cellIndex;
        answer([...document.querySelectorAll("main tbody tr:not([hidden])")]
            .map((row) => [row.cells[0].textContent, Number(row.cells[column].textContent)]));
    </script>"""
    shown = asked(browser, site / "places/index.html", script, tmp_path)
    assert len(shown) == 40
    assert shown[0][0] == "Simulated district 21"  # Its true rate is doubled.
    assert [rate for _, rate in shown] == sorted((rate for _, rate in shown), reverse=True)
