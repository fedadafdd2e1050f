"""How long a student waits for a slider: from the key or click to the new picture on the screen.

It opens the student copies in JupyterLab, in Chromium, and moves every knob of every figure.
No setting is visited twice. The knobs take turns with no rest, which leaves the kernel no time
to draw ahead. With --rest, each knob is moved on its own after a rest, as by someone who reads.
"""

import argparse
import os
import random
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from harness import Report
from playwright.sync_api import Locator, Page, sync_playwright

from course_utils._paths import lesson_paths

LIMIT = 100  # ms
MOVEMENTS = 6  # of each knob: steps and jumps in turn, or fewer if its settings run out
LONGEST_PAUSE = 0.7  # s between two movements
PATIENCE = 120  # s
BROWSERS = ["chromium", "chromium-browser", "google-chrome", "chrome"]

SETTINGS = """
c.ServerApp.open_browser = c.LabApp.open_browser = False
c.LabApp.expose_app_in_browser = True
"""
RUN_ALL = """async name => {
    const panel = await jupyterapp.commands.execute("docmanager:open", {path: name});
    await panel.context.ready;
    await panel.sessionContext.ready;
    await panel.sessionContext.session.kernel.info;
    await jupyterapp.commands.execute("notebook:run-all-cells");
    const sources = panel.content.widgets.map(cell => cell.model.sharedModel.getSource());
    return [...sources.entries()].filter(([_, source]) => source.includes("@figures.slider"));
}"""
SCROLL_TO = """async index => {
    const notebook = jupyterapp.shell.currentWidget.content;
    await notebook.scrollToItem(index, "center");
    notebook.widgets[index].node.dataset.cell = index;
}"""
CLOSE = """async () => {
    const panel = jupyterapp.shell.currentWidget;
    await panel.sessionContext.shutdown();
    panel.dispose();
}"""
# The clock starts at the time stamp of the input event. It stops in the first task after the frame
# that holds the decoded picture.
START_CLOCK = """image => {
    window.waited = new Promise((resolve, reject) => {
        let start;
        for (const input of ["keydown", "mousedown"])
            addEventListener(input, e => start ??= e.timeStamp, {capture: true, once: true});
        const stop = () => setTimeout(() => resolve(performance.now() - start));
        const decoded = () => image.decode().then(() => requestAnimationFrame(stop));
        image.addEventListener("load", decoded, {once: true});
        setTimeout(() => reject(Error("No new picture came.")), 10000);
    });
}"""


@contextmanager
def jupyterlab() -> Iterator[str]:
    """Run `windwave start` in a new folder, for a user with no settings, and yield its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], secrets.token_hex()
    with tempfile.TemporaryDirectory() as name:
        folder, log = Path(name), Path(name) / "log.txt"
        (folder / "jupyter_server_config.py").write_text(SETTINGS)
        environment = os.environ | {"JUPYTER_PORT": str(port), "JUPYTER_TOKEN": token}
        environment |= {"JUPYTER_CONFIG_DIR": name, "JUPYTER_DATA_DIR": name}
        command = [sys.executable, "-m", "course_utils.classroom", "start", str(folder / "course")]
        with log.open("wb") as output:
            server = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + PATIENCE
            while b"to stop this server" not in log.read_bytes():
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            time.sleep(1)
            yield f"http://127.0.0.1:{port}/lab?token={token}"
        finally:
            server.terminate()
            server.wait(PATIENCE)


def move_knobs(page: Page, figure: Locator, rng: random.Random, rest: float) -> list[float]:
    """Step each knob with the arrow keys, and make it jump with clicks. Return each wait in ms."""
    handles, tracks = figure.locator(".noUi-handle").all(), figure.locator(".noUi-base").all()

    def setting() -> list[int]:
        return [round(float(h.get_attribute("aria-valuenow") or "")) for h in handles]

    seen, waits = [setting()], []
    moves = [(knob, step) for knob in range(len(handles)) for step in (True, False)]
    moves *= MOVEMENTS // 2
    for count, (knob, step) in enumerate(sorted(moves, key=lambda m: m[0]) if rest else moves):
        if count % MOVEMENTS == 0:
            page.wait_for_timeout(1000 * rest)
        now, last = seen[-1], round(float(handles[knob].get_attribute("aria-valuemax") or ""))
        settings = [[*now[:knob], i, *now[knob + 1 :]] for i in range(last + 1)]
        # A click too near the handle would land on it, and move nothing.
        distances = [1] if step else range(max(2, last // 15), last + 1)
        wanted = [s for s in settings if s not in seen and abs(s[knob] - now[knob]) in distances]
        if not wanted:
            continue
        target = rng.choice(wanted)
        handles[knob].focus()
        box = tracks[knob].bounding_box()
        assert box
        x = box["x"] + min(max(box["width"] * target[knob] / last, 1), box["width"] - 1)
        page.mouse.move(x, box["y"] + box["height"] / 2)
        page.wait_for_timeout(1000 * LONGEST_PAUSE * rng.random())
        figure.locator("img").evaluate(START_CLOCK)
        if step:
            page.keyboard.press("ArrowRight" if target > now else "ArrowLeft")
        else:
            page.mouse.down()
            page.mouse.up()
        waits.append(page.evaluate("waited"))
        page.wait_for_function("!document.querySelector('.noUi-state-tap')")
        assert setting() not in seen
        seen.append(setting())
    return waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", help="numbers such as 04 (default: all)")
    parser.add_argument("--rest", type=float, default=0, help="seconds before each knob")
    options = parser.parse_args()
    chromium = os.environ.get("WINDWAVE_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)))
    report, rng, figures = Report(), random.Random(), []
    with jupyterlab() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(address)
        page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        for path in lesson_paths():
            if options.lessons and path.name[:2] not in options.lessons:
                continue
            for index, source in page.evaluate(RUN_ALL, path.name):
                page.evaluate(SCROLL_TO, index)
                figure = page.locator(f"[data-cell='{index}'] .windwave-sliders")
                figure.scroll_into_view_if_needed()
                page.wait_for_timeout(1000)
                figures.append(waits := move_knobs(page, figure, rng, options.rest))
                name = source.partition("\n")[0].removeprefix("# Figure: ")
                result = f"median {median(waits):.0f} ms, worst {max(waits):.0f} ms of {len(waits)}"
                report.row(f"{path.name[:2]}, {name}", result)
            page.evaluate(CLOSE)

    movements = [wait for waits in figures for wait in waits]
    report.row("All movements", f"median {median(movements):.0f} ms, worst {max(movements):.0f} ms")
    for job, waits in [("Figures' medians", [*map(median, figures)]), ("Movements", movements)]:
        quick = sum(wait <= LIMIT for wait in waits)
        result = f"{quick} of {len(waits)} ({quick / len(waits):.0%})"
        report.row(f"{job} within {LIMIT} ms", result, "9 in 10", quick >= 0.9 * len(waits))
    report.finish()


if __name__ == "__main__":
    main()
