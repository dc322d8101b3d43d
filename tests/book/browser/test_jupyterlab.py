"""Downloads in the real JupyterLab, served on loopback."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

PROSE = """() => [...document.querySelectorAll('.jp-RenderedHTMLCommon')].map(block => {
  const copy = block.cloneNode(true);
  copy.querySelectorAll('pre, code, mjx-container').forEach(node => node.remove());
  return copy.textContent;
}).join(' ')"""
# As on a busy machine, the notebook is drawn well before its kernel is there.
LATE_KERNEL = """const send = window.fetch;
window.fetch = async (request, ...more) => {
  if (request.url?.includes('/api/sessions') && document.querySelector('.jp-Notebook'))
    await new Promise(resume => setTimeout(resume, 8000));
  return send(request, ...more);
};"""
SETTINGS = {
    "notebook-extension/tracker": '{"windowingMode": "none"}',  # draw every cell at once
    "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
}


@pytest.fixture(scope="module")
def lab(site, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(site / "downloads", home / "files")
    for name, text in SETTINGS.items():
        path = home / f"settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(text)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    env = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    env |= {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings")}
    env |= {"JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces")}
    options = f"--no-browser --allow-root --ip=127.0.0.1 --port={port} --IdentityProvider.token=t"
    options += " --LabApp.extension_manager=readonly --expose-app-in-browser"
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options.split()],
        cwd=home / "files",
        env=os.environ | env,
        stderr=subprocess.DEVNULL,
    )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/{{}}.ipynb?token=t&reset"
    finally:
        server.terminate()
        server.wait()


@pytest.fixture
def opened(lab, browser):
    context = browser.new_context(viewport={"width": 1280, "height": 1500})
    context.set_default_timeout(120_000)

    def open_notebook(name, script=""):
        page = context.new_page()
        page.add_init_script(script)
        page.goto(lab.format(name))
        page.wait_for_selector(".jp-RenderedMarkdown mjx-container")
        return page

    yield open_notebook
    context.close()


def run_all(page):
    # The toolbar says "idle" before there is a kernel, and cells run then are skipped in silence.
    page.wait_for_function("""() => {
      const session = jupyterapp.shell.currentWidget.sessionContext;
      return session.isReady && session.kernelDisplayStatus === 'idle';
    }""")
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr']:has-text('Error')").count()
        == 0
    )


def assert_reads_well(page):
    page.wait_for_function(f"!({PROSE})().includes('$')")  # all mathematics is typeset
    assert not re.search(r"\{cite|\]\(|\\[a-z(\[]", page.evaluate(PROSE))
    assert page.locator("mjx-merror").count() == 0
    links = page.eval_on_selector_all(
        ".jp-RenderedHTMLCommon a[href]", "all => all.map(a => a.getAttribute('href'))"
    )
    assert [link for link in links if not link.startswith(("https://", "#", "data:"))] == []
    pictures = page.eval_on_selector_all(
        ".jp-OutputArea img", "all => all.map(i => i.naturalWidth)"
    )
    assert pictures and all(pictures)
    assert "show.say" not in page.locator(".jp-Notebook").inner_text()


@pytest.mark.parametrize("name", ["estimation", "errata", "leukemia"])
def test_a_chapter_reads_as_its_page_does_before_and_after_it_is_run(opened, name):
    page = opened(name)
    expect(page.get_by_role("heading", name="What we learnt")).to_be_attached(timeout=60_000)
    assert_reads_well(page)
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    run_all(page)
    expect(page.get_by_text("✓ Correct").last).to_be_attached(timeout=60_000)
    assert_reads_well(page)


def test_a_student_solves_a_worksheet(opened):
    page = opened("exercises/louis", LATE_KERNEL)
    cell = page.locator(".jp-CodeCell .cm-content").nth(1)
    expect(cell).to_contain_text("your code here")
    cell.fill("check('hidden_variance', lambda u: u / (1 - u) ** 2)")
    run_all(page)
    expect(page.get_by_text("✓ Correct")).to_be_visible(timeout=60_000)
