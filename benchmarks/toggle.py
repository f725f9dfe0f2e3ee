"""From clicking a what-if to the new figure, and to redrawn charts, in Chromium, against a bare app."""

from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.timing import verdict
from tests.driver import QUIET, ROOT, Visitor, find_chromium, serving

BARE = ROOT / "benchmarks" / "bare_app.py"
# Timed inside the page, from the click to the first frame in which each condition holds.
CLICK = """async ([figures, withCharts]) => {
  const box = document.querySelector('input[aria-label="Halve fecundity"]');
  const on = !box.checked;
  const figure = () => document.querySelector(figures).textContent.includes("0.500") === on;
  const charts = () => {
    const drawn = [...document.querySelectorAll("[data-testid=stVegaLiteChart]")].slice(0, 3);
    const lines = (chart) => chart.querySelectorAll(".mark-line.role-mark path[d]");
    return drawn.length === 3 && drawn.every((chart) => lines(chart).length === (on ? 4 : 2));
  };
  const start = performance.now(), times = [];
  box.click();
  for (const done of withCharts ? [figure, charts] : [figure]) {
    while (!done()) {
      if (performance.now() - start > 10000) throw new Error("The page did not follow the click.");
      await new Promise(requestAnimationFrame);
    }
    times.push(performance.now() - start);
  }
  return times;
}"""

with (
    serving(script=BARE, cwd=BARE.parent) as (bare_url, _),
    serving(script=BARE) as (tuned_url, _),
    serving() as (url, _),
    sync_playwright() as playwright,
):
    browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
    sides = [
        (Visitor(browser, bare_url), ["[data-testid=stMetricValue]", False], []),
        (Visitor(browser, tuned_url), ["[data-testid=stMetricValue]", False], []),
        (Visitor(browser, url), [".st-key-comparison", True], []),
    ]
    for _ in range(44):
        for visitor, arguments, times in sides:
            times.append(visitor.page.evaluate(CLICK, arguments))
            visitor.settle()
    browser.close()

(bare,), (tuned,), (figure, charts) = (
    [median(column) for column in zip(*times[4:])] for _, _, times in sides
)
verdict(f"Click to figure ({figure:.0f} ms against {bare:.0f} ms)", figure / bare, at_most=2)
verdict(f"Click to charts ({charts:.0f} ms)", charts / bare, at_most=4)
print(
    f"Against a bare app with our own config ({tuned:.0f} ms): {figure / tuned:.1f}× and "
    f"{charts / tuned:.1f}×"
)
