"""A browser tab, handled as a user would."""

import json
from urllib.parse import parse_qs, urlsplit

import numpy as np

# As text, since Playwright hands arrays over number by number, which is slow.
_TRACES = """(chart) => {
    const traces = document.querySelector(`[data-chart="${chart}"] .js-plotly-plot`)?._fullData ?? [];
    return JSON.stringify(traces.map(({meta = null, x = null, y = null, z, name, visible, line}) =>
        ({meta, x, y, z, name, visible, dash: line?.dash})));
}"""
_MOVE = """(link) => {
    for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
    history.pushState(null, "", link);
    dispatchEvent(new PopStateEvent("popstate"));
}"""
_SETTLED = (
    'body[data-fresh="true"]:is([data-status="done"], [data-status="none"])'
    ":not([data-drawing], [data-plotting])"
)


class Tab:
    def __init__(self, browser, origin, **options):
        self.origin, self.problems = origin, []
        usual = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
        self.page = browser.new_context(**usual | options).new_page()
        self.page.set_default_timeout(120_000)
        self.page.on(
            "console", lambda message: message.type == "error" and self.problems.append(message.text)
        )
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        self.page.on("request", self._check_request)

    def _check_request(self, request):
        if not request.url.startswith((self.origin, "blob:", "data:")):
            self.problems.append(f"outside request: {request.url}")

    def open(self, link):
        self.page.goto(link if link.startswith("http") else self.origin + link)
        return self

    def move_to(self, link):
        """As a link within the app does. Loading the app's scripts again would take seconds."""
        self.page.evaluate(_MOVE, link if link.startswith("http") else self.origin + link)
        return self

    def close(self):
        self.page.context.close()

    def until(self, condition):
        for _ in range(1200):
            if value := condition():
                return value
            self.page.wait_for_timeout(100)
        raise AssertionError(f"the condition never held at {self.page.url}")

    def settle(self):
        self.page.wait_for_selector(_SETTLED, state="attached")
        return self

    @property
    def query(self):
        return {name: values[-1] for name, values in parse_qs(urlsplit(self.page.url).query).items()}

    def control(self, name):
        return self.page.locator(f'[data-control="{name}"]')

    def slide(self, name, key="ArrowRight", times=1):
        for _ in range(times):
            self.control(name).get_by_role("slider").press(key)

    def enter(self, name, text):
        box = self.control(name).get_by_role("textbox")
        box.fill(text)
        box.press("Enter")

    def choose(self, name, label):
        self.control(name).locator("input").first.click()
        self.page.get_by_role("option", name=label, exact=True).click()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def visit(self, page):
        """Through the menu."""
        link = f'a[data-page="{page}"]'
        self.page.locator(f"nav details:has({link}) summary").click()
        self.page.locator(link).click()
        self.page.wait_for_selector(f'body[data-page="{page}"]')

    def traces(self, chart):
        return json.loads(self.page.evaluate(_TRACES, chart))

    def drawn(self, chart, series, metric, pin=None):
        """The y values of one curve as Plotly has drawn it, or None."""
        wanted = {"series": series, "metric": metric} | ({} if pin is None else {"pin": pin})
        return next((trace["y"] for trace in self.traces(chart) if trace["meta"] == wanted), None)

    def shows(self, chart, result, series, metric, pin=None):
        """Waits until the drawn curve is exactly the one in a result of the Python API."""
        expected = [row.value for row in result.rows if (row.series, row.metric) == (series, metric)]
        assert expected
        self.until(lambda: np.array_equal(self.drawn(chart, series, metric, pin) or [], expected))

    def table(self, name):
        rows = self.page.locator(f'[data-table="{name}"] tbody tr')
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")

    def download(self, button):
        with self.page.expect_download() as started:
            button.click()
        return started.value
