"""The real JupyterLite and Pyodide, in Chromium. The site is served on loopback, below a folder."""

import json
import os
import threading
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import numpy as np
import pytest
from book.browser import runtime
from playwright.sync_api import expect

import lfrps
from lfrps.kernels import em

KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
# Without SciPy the package cannot be imported whole, but its EM needs only NumPy.
EM = """\
import importlib.metadata, importlib.util, sys, numpy as np
sys.modules["lfrps"] = importlib.util.module_from_spec(importlib.util.find_spec("lfrps"))
from lfrps.kernels import em
x = np.random.default_rng(2**40).random((1, 30))
stops = em.run(x, 2.0, 1.0, np.array([1, 1, 0.5]), np.array([1e-4]), 10**7)
print("lfrps", importlib.metadata.version("lfrps"), np.arange(1).dtype, stops.iterations[0])
print("b =", round(stops.estimates[0, 0, 1], 8))"""


@contextmanager
def served(site, pyodide=None):
    """The site's address. With `pyodide`, the kernel takes that folder and asks no other host."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            folder, _, rest = path.lstrip("/").partition("/")
            self.directory = str(pyodide if folder == "pyodide" else site)
            return super().translate_path(f"/{rest}")

        def do_GET(self):
            if not (pyodide and self.path.startswith("/book/lite/jupyter-lite.json")):
                return super().do_GET()
            config = json.loads((site / "lite/jupyter-lite.json").read_text())
            settings = config["jupyter-config-data"]["litePluginSettings"][KERNEL]
            settings |= {"pyodideUrl": f"{home}/pyodide/pyodide.mjs", "disablePyPIFallback": True}
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(config).encode())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        home = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"{home}/book"
        server.shutdown()


@pytest.fixture
def context(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 4000})
    context.set_default_timeout(120_000)
    yield context
    context.close()


def press(context, address, button):
    """Open a chapter, press one of its buttons, and wait for the kernel."""
    page = context.new_page()
    page.goto(address)
    with context.expect_page() as opened:
        page.get_by_role("link", name=button).click()
    lab = opened.value
    lab.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
    return lab


def choose(lab, menu, item):
    lab.get_by_role("menuitem", name=menu, exact=True).click()
    lab.locator(".lm-Menu").get_by_text(item, exact=True).click()


def test_the_button_the_kernel_our_wheel_a_cell_a_reload_and_a_download(site, context, tmp_path):
    x = np.random.default_rng(2**40).random((1, 30))
    stops = em.run(x, 2.0, 1.0, np.array([1, 1, 0.5]), np.array([1e-4]), 10**7)
    with served(site, runtime.assemble(tmp_path)) as address:
        lab = press(context, f"{address}/notebooks/lr_tests.html", "Do its exercises")
        lab.locator(".jp-CodeCell .cm-content").nth(1).fill(EM)
        choose(lab, "Run", "Run All Cells")
        output = lab.locator(".jp-CodeCell").nth(1).locator(".jp-OutputArea")
        expect(output).to_contain_text(f"b = {round(stops.estimates[0, 0, 1], 8)}", timeout=120_000)
        expect(output).to_contain_text(f"lfrps {lfrps.__version__} int32 {stops.iterations[0]}")

        expect(lab.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0, timeout=60_000)
        lab.reload()  # the student has not saved
        expect(lab.locator(".jp-CodeCell").nth(1)).to_contain_text("em.run", timeout=120_000)
        with lab.expect_download() as download:
            choose(lab, "File", "Download")
        assert EM in [cell.source for cell in nbformat.read(download.value.path(), 4).cells]


def test_every_button_has_its_notebook_and_none_shows_on_disk(site, page):
    for chapter in site.glob("notebooks/*.html"):
        sheets = (site / "downloads/exercises" / f"{chapter.stem}.ipynb").exists()
        text = chapter.read_text("utf-8")
        for name in [chapter.stem] + [f"exercises/{chapter.stem}"] * sheets:
            assert f"?path={name}.ipynb" in text and (site / f"lite/files/{name}.ipynb").exists()
    for name in ("start.html", "notebooks/louis.html"):
        page.goto((site / name).as_uri())
        assert page.locator(".lfrps-run").count() and not page.locator(".lfrps-run:visible").count()


@pytest.mark.network
def test_from_end_to_end_with_pyodides_own_packages(context):
    """`make end-to-end` runs this on the built site, as a reader would meet it."""
    with served(Path(os.environ["LFRPS_SITE"]).resolve()) as address:
        lab = press(context, f"{address}/notebooks/lr_tests.html", "Run this chapter")
        choose(lab, "Run", "Run All Cells")
        expect(lab.get_by_text("✓ Correct")).to_be_attached(timeout=600_000)
        expect(lab.get_by_text("Λ = 1.241 on 1 df")).to_be_attached()
        assert lab.locator(".jp-OutputArea img").count() == 1
        assert "Error" not in "".join(lab.locator(".jp-OutputArea").all_inner_texts())

        lab = press(context, f"{address}/notebooks/lr_tests.html", "Do its exercises")
        answer = "lambda x: 2 * (lfrps.fit(x, 'rayleigh').loglik - lfrps.fit(x, 'exp').loglik)"
        lab.locator(".jp-CodeCell .cm-content:visible").last.fill(
            f"check('rayleigh_gain', {answer})"
        )
        choose(lab, "Run", "Run All Cells")
        expect(lab.get_by_text("✓ Correct").last).to_be_visible(timeout=600_000)
