import re
import shlex
import shutil
from contextlib import ExitStack

import pytest

from benchmarks.workbench import serving, settled
from tests.making import ROOT


class Workbench:
    """A page, driven as a user would: by what its controls are called."""

    def __init__(self, page, cli):
        self.page, self._cli = page, cli

    def press(self, name, milliseconds=0):
        self.page.get_by_role("button", name=name).first.click(delay=milliseconds)
        settled(self.page)

    def pick(self, menu, label):
        self.page.get_by_label(menu, exact=True).first.select_option(label=label)
        settled(self.page)

    def field(self, label):
        return self.page.get_by_role("textbox", name=re.compile(f"^{label}( was .*)?$")).first

    def type(self, label, text, enter=True):
        self.field(label).fill(text)
        if enter:
            self.page.keyboard.press("Enter")
            settled(self.page)

    def reload(self):
        self.page.reload()
        settled(self.page)

    def text(self, selector):
        return " ".join(self.page.locator(selector).first.text_content().split())

    def rows(self, label):
        rows = self.page.locator(f'[role=region][aria-label="{label}"] tbody tr').all()
        return [row.locator("th, td").all_text_contents() for row in rows]

    def commands(self, selector, *more):
        """Run the commands that a part of the page shows."""
        lines = self.page.locator(f"{selector} .commands code").all_text_contents()
        ran = [self._cli(*shlex.split(line)[1:], *more) for line in lines]
        assert ran
        assert [x.err for x in ran if x.code] == []
        return ran

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.locator("#downloads").get_by_role("button", name=name).click()
        started.value.save_as(started.value.suggested_filename)
        return started.value.suggested_filename

    def overflow(self):
        return self.page.evaluate("document.documentElement.scrollWidth - innerWidth")


@pytest.fixture
def workbench(browser, cli, tmp_path, monkeypatch):
    """Serve in an empty folder. A fault in the page, or a request elsewhere, fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    complaints = []
    with ExitStack() as stack:

        def start(scenario=None, width=1366):
            if scenario and not (tmp_path / scenario).exists():
                shutil.copy(ROOT / "scenarios" / scenario, tmp_path)
            server = stack.enter_context(serving(*filter(None, [scenario]), cwd=tmp_path))
            page = browser.new_page(
                viewport={"width": width, "height": 800}, reduced_motion="reduce"
            )
            stack.callback(page.close)
            home = server.address.partition("?")[0]
            page.on("pageerror", lambda error: complaints.append(error.stack))
            # Chromium logs each refusal, and a bad value is meant to get one.
            page.on("console", lambda x: "status of 4" in x.text or complaints.append(x.text))
            page.on("request", lambda x: x.url.startswith(home) or complaints.append(x.url))
            page.goto(server.address)
            settled(page)
            return Workbench(page, cli)

        yield start
    assert not complaints
