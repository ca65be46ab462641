"""The page's size and speed on two of Willems's real chains: `make bench ONLY=player`."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING

import chainsim
from benchmarks.timing import public_data

if TYPE_CHECKING:
    from playwright.sync_api import Browser

CHAINS = (20, 38)
PLAY_SECONDS = 5
FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
HEADER = (
    "Chain",
    "Firms",
    "Days",
    "Written in, s",
    "Page, MB",
    "Opens in, s",
    "Frames a second",
    "With a firm open",
    "A scrub, ms",
)

# A frame counts only if the cursor moved in it.
FRAMES_A_SECOND = """async (seconds) => {
    const frame = () => new Promise(requestAnimationFrame);
    const place = () => document.querySelector("#charts .cursor").style.transform;
    const start = await frame();
    let [now, frames, before] = [start, 0, place()];
    while (now - start < seconds * 1000) {
        now = await frame();
        frames += place() !== before;
        before = place();
    }
    return (1000 * frames) / (now - start);
}"""
# From moving the slider to the end of the frame that shows it.
SCRUB_MILLISECONDS = """async (period) => {
    const slider = document.getElementById("scrub");
    const start = performance.now();
    slider.value = period;
    slider.dispatchEvent(new Event("input"));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    if (document.getElementById("period").textContent !== `${period}`) throw Error("no scrub");
    return performance.now() - start;
}"""


def play(browser: "Browser", path: Path, firm: str) -> list[str]:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("#loading", state="detached", timeout=120_000)
    opening = time.perf_counter() - start

    def rate() -> float:
        page.fill("#scrub", "100")
        page.click("#play")
        return float(page.evaluate(FRAMES_A_SECOND, PLAY_SECONDS))

    whole = rate()
    scrubs = [page.evaluate(SCRUB_MILLISECONDS, period) for period in range(360, 0, -17)]
    page.fill("#search", firm)
    page.keyboard.press("Enter")
    zoomed = rate()
    page.close()
    return [f"{opening:.1f}", f"{whole:.0f}", f"{zoomed:.0f}", f"{statistics.median(scrubs):.0f}"]


def measure(browser: "Browser", folder: Path, chain: int) -> list[str]:
    scenario = chainsim.import_network(folder / f"{chain}_SD.csv", folder / f"{chain}_LL.csv")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "page.html"
        start = time.perf_counter()
        chainsim.animate(scenario, path)
        writing = time.perf_counter() - start
        facts = [str(chain), f"{len(scenario.firms):,}", str(scenario.periods), f"{writing:.0f}"]
        size = f"{path.stat().st_size / 1e6:.1f}"
        return [*facts, size, *play(browser, path, min(scenario.firms))]


def main() -> None:
    folder = public_data("chains")
    if folder is None:
        return
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        print("Not measured: there is no chromium on PATH.")
        return
    from playwright.sync_api import sync_playwright

    print("|", " | ".join(HEADER), "|")
    print("|", " | ".join("---:" for _ in HEADER), "|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        for chain in CHAINS:
            print("|", " | ".join(measure(browser, folder, chain)), "|", flush=True)
        print(f"\nChromium {browser.version}, headless, with no GPU, at 1366 x 768.")


if __name__ == "__main__":
    main()
