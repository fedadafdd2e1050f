"""A student's first minutes, in a real browser."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from course_utils.classroom.student.copies import HOME

PATIENCE = 90_000  # ms


@pytest.fixture
def lab(tmp_path):
    """Run `windwave start` for a user with no Jupyter settings, and yield the page it opens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    config, log = tmp_path / "config", tmp_path / "log.txt"
    config.mkdir()
    (config / "jupyter_server_config.py").write_text(
        "c.ServerApp.open_browser = c.LabApp.open_browser = False\n"
    )
    environment = os.environ | {
        "JUPYTER_PORT": str(port),
        "JUPYTER_TOKEN": "test",
        "JUPYTER_CONFIG_DIR": str(config),
        "JUPYTER_DATA_DIR": str(tmp_path / "jupyter"),
    }
    command = [sys.executable, "-m", "course_utils.classroom", "start", str(tmp_path / "my course")]
    with log.open("wb") as output:
        server = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while b"to stop this server" not in log.read_bytes():
            assert server.poll() is None and time.monotonic() < deadline, log.read_bytes()
            time.sleep(0.2)
        time.sleep(1)
        yield f"http://127.0.0.1:{port}/lab/tree/{HOME}?token=test"
    finally:
        server.terminate()
        server.wait(60)


def scroll_to(page, selector):
    """JupyterLab draws only the cells near the window, so go down until `selector` is there."""
    target = page.locator(selector).first
    # A tab in the background counts as visible too. The lesson is the one opened last.
    scroller = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer").last
    deadline = time.monotonic() + PATIENCE / 1000
    while not target.is_visible():
        assert time.monotonic() < deadline, f"{selector} never appeared"
        scroller.evaluate(
            "e => e.scrollTop = e.scrollTop + e.clientHeight < e.scrollHeight - 5"
            " ? e.scrollTop + 600 : 0"
        )
        page.wait_for_timeout(200)
    target.scroll_into_view_if_needed()
    return target


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def test_student_runs_lesson_00_sees_a_verdict_and_moves_a_slider(browser, lab):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    page.goto(lab)
    page.get_by_role("link", name="00 Start here").click()
    expect(page.locator(".jp-Notebook h1:visible").first).to_contain_text("00", timeout=PATIENCE)
    page.get_by_text("| Idle").wait_for()
    expect(page.locator(".jp-Dialog")).to_have_count(0)
    expect(page.get_by_text("Validate", exact=True)).to_have_count(0)

    choose(page, "Run", "Run All Cells")
    scroll_to(page, ".jp-OutputArea-output b:has-text('not attempted')")

    sliders = scroll_to(page, ".jp-OutputArea-output .widget-vbox:has(.noUi-handle)")
    before = sliders.locator("img").get_attribute("src")
    picture = sliders.locator("img").screenshot()
    sliders.locator(".noUi-base").first.click(position={"x": 3, "y": 2})
    expect(sliders.locator("img")).not_to_have_attribute("src", before, timeout=PATIENCE)
    assert sliders.locator("img").screenshot() != picture

    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator(".jp-Dialog")).to_have_count(0)


def test_printed_address_opens_the_home_notebook_and_keeps_the_open_tabs(browser, lab, tmp_path):
    printed = re.search(rb"http://127\.0\.0\.1:\d+/[^?\s]*", (tmp_path / "log.txt").read_bytes())
    assert printed
    address = f"{printed[0].decode()}?token=test"
    page = browser.new_page()
    page.set_default_timeout(PATIENCE)
    page.goto(address)
    with page.expect_response(
        lambda reply: (
            "/api/workspaces/" in reply.url
            and "notebook:00_start_here" in (reply.request.post_data or "")
        )
    ):
        page.get_by_role("link", name="00 Start here").click()
    page.close()

    page = browser.new_page()
    page.goto(address, timeout=PATIENCE)
    for name in (HOME, "00_start_here.ipynb"):
        expect(page.get_by_role("tab", name=name)).to_be_visible(timeout=PATIENCE)
    page.close()


SLIDER = """import matplotlib.pyplot as plt
from course_utils import figures

@figures.slider(a=figures.Knob("a [m]", range(101), start=0))
def draw(a):
    plt.subplots(figsize=(5, 2))[1].bar(0, a)
"""


def test_slider_follows_a_drag_and_leaves_its_last_figure_when_the_kernel_goes(
    browser, lab, tmp_path
):
    path = tmp_path / "my course" / "slider.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell(SLIDER)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    page.goto(lab.replace(HOME, path.name))
    page.get_by_text("| Idle").wait_for()
    choose(page, "Run", "Run All Cells")
    outputs = page.locator(".jp-OutputArea:visible")
    handle, figure = outputs.locator(".noUi-handle"), outputs.locator("img:visible")
    note = outputs.get_by_text("Run All Above Selected Cell")

    handle.hover()
    before = figure.get_attribute("src")
    page.mouse.down()
    page.mouse.move(1290, handle.bounding_box()["y"], steps=30)
    expect(figure).not_to_have_attribute("src", before, timeout=PATIENCE)
    page.mouse.up()
    expect(note).to_contain_text("a [m] = 100.", timeout=PATIENCE)
    expect(note).to_be_hidden()

    with page.expect_response(lambda r: r.request.method == "PUT" and path.name in r.url):
        choose(page, "File", "Save Notebook")
    shutil.copy(path, path.with_name("saved.ipynb"))

    def expect_a_still_figure(setting):
        expect(note).to_be_visible(timeout=PATIENCE)
        expect(note).to_contain_text(setting)
        expect(handle).to_be_hidden()
        expect(figure).to_have_count(1)
        return figure.get_attribute("src")

    choose(page, "Kernel", "Restart Kernel…")
    page.locator(".jp-Dialog .jp-mod-accept").click()
    last = expect_a_still_figure("a [m] = 100.")

    page.goto(lab.replace(HOME, "saved.ipynb") + "&reset")
    error = outputs.get_by_text("model not found")
    error.wait_for(state="attached")
    expect(error).to_be_hidden()
    assert expect_a_still_figure("a [m] = 100.") == last

    choose(page, "Run", "Run All Cells")
    expect(handle).to_be_visible(timeout=PATIENCE)
    expect(note).to_be_hidden()
    choose(page, "Kernel", "Shut Down Kernel")
    assert expect_a_still_figure("a [m] = 0.") != last
