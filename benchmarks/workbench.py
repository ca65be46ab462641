"""How soon a change shows its figures in the workbench: `make bench ONLY=workbench`."""

import shutil
import statistics
import subprocess
import sys
from contextlib import contextmanager

from benchmarks.player import FLAGS
from benchmarks.timing import row

CHANGES = (
    ("cascade", "A cascade of defaults", "Firm: retailer", "Cash", (40, 60, 80, 100, 120)),
    (
        "wholesaler",
        "A coffee wholesaler",
        "Link: company → Northway Stores",
        "Terms",
        ("net 15", "net 30", "net 60", "net 75", "net 90"),
    ),
)
# From the Enter key until the page has the first figures for the change, and then the last.
WATCH = """() => {
    window.timed = new Promise((resolve) => addEventListener("keydown", () => {
        const [start, times] = [performance.now(), []];
        let wasStale = false;
        const observer = new MutationObserver(() => {
            const found = document.querySelector("#figures .found");
            wasStale ||= found.classList.contains("stale");
            if (!wasStale || found.classList.contains("stale")) return;
            times.push((performance.now() - start) / 1000);
            if (!found.querySelector("#sample").textContent.includes("1,000 futures")) return;
            observer.disconnect();
            resolve([times[0], times.at(-1)]);
        });
        observer.observe(document.body, { subtree: true, attributes: true, characterData: true });
    }, { once: true }));
}"""


@contextmanager
def serving(*arguments, **options):
    """A `chainsim serve` of its own, with the `address` that it printed."""
    command = [sys.executable, "-m", "chainsim", "serve", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            server.address = server.stdout.readline().strip()
            yield server
        finally:
            server.terminate()


def settled(page):
    """Wait until the page has no request or work under way."""
    page.wait_for_selector("body[data-busy=false]", timeout=120_000)


def main():
    from playwright.sync_api import sync_playwright

    row("Scenario", "Change", "First figures, s", "The slowest", "1,000 futures, s", "Ratio")
    row("---", "---", *["--:"] * 4)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name, title, part, label, values in CHANGES:
            with serving(stderr=subprocess.DEVNULL) as server:
                page = browser.new_page(reduced_motion="reduce")
                page.goto(server.address)
                page.get_by_role("button", name=title).click()
                page.get_by_label("Part", exact=True).select_option(label=part)
                times = []
                for value in values:
                    settled(page)
                    page.locator("#editor").get_by_label(label).first.fill(str(value))
                    page.evaluate(WATCH)
                    page.keyboard.press("Enter")
                    times.append(page.evaluate("window.timed"))
                page.close()
            first, last = (statistics.median(x) for x in zip(*times, strict=True))
            slowest = max(x for x, _ in times)
            row(name, label.lower(), *(f"{x:.2f}" for x in (first, slowest, last, first / last)))
