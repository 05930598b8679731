"""The imported dashboard in headless Chromium, used as a reader would."""

import shutil

from playwright.sync_api import expect, sync_playwright

from tests.superset.expected import CONGENITAL

FLAGS = ["--disable-gpu", "--disable-quic"]


def _choose_source(page, source):
    page.locator(".ant-select").first.click()
    page.locator(".ant-select-item-option").get_by_text(source, exact=True).click()
    page.get_by_role("button", name="Apply filters").click()


def _photograph(page, path):
    expect(page.locator(".loading:visible")).to_have_count(0)
    page.wait_for_timeout(2000)  # The charts' animation.
    expect(page.locator(".dashboard-chart [role=alert]:visible")).to_have_count(0)
    page.screenshot(path=path)


def visit(superset, dashboard_id, folder, name):
    """Check each tab, and leave a screenshot of it in `folder`."""
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1500, "height": 1500})
        page.set_default_timeout(120_000)
        page.route(lambda url: not url.startswith(f"{superset.url}/"), lambda route: route.abort())
        page.goto(f"{superset.url}/login/?next=/superset/dashboard/{dashboard_id}/")
        page.locator("#username").fill("admin")
        page.locator("#password").fill(superset.password)
        page.get_by_role("button", name="Sign in").click()

        headlines = page.locator(".header-line")
        expect(headlines).to_have_text(["5.00", "500", "100,000"])  # It opens on `linked`.
        page.get_by_role("tab", name="Groups").click()
        expect(page.get_by_role("row").filter(has_text="under 2500 g").first).to_contain_text("40.00")
        _photograph(page, folder / f"{name}-groups.png")

        _choose_source(page, "causes")
        page.get_by_role("tab", name="Causes").click()
        expect(page.get_by_role("row").filter(has_text=CONGENITAL).first).to_contain_text("80")
        _photograph(page, folder / f"{name}-causes.png")

        page.get_by_role("tab", name="Overview").click()
        _choose_source(page, "hospitals")
        expect(headlines).to_have_text(["11.25", "405", "36,000"])
        _choose_source(page, "register")
        expect(headlines).to_have_text(["4.70", "376", "80,000"])
        _photograph(page, folder / f"{name}-overview.png")
