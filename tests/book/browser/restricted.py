"""Run a notebook as a browser's Python would: `python restricted.py NOTEBOOK WHEEL`.

That Python has no numba, no Jupyter, no threads and no subprocesses, and its integers have 32 bits.
This prints the notebook's text output, and fails on any exception or warning.
"""

import ast
import json
import os
import subprocess
import sys
import tempfile
import threading
import types
import warnings
import zipfile

ABSENT = "numba _multiprocessing nbformat nbconvert papermill jupyter_client jupyter_core ipykernel"
ABSENT += " yaml openpyxl jinja2"
notebook, wheel = map(os.path.abspath, sys.argv[1:3])


def refuse(*arguments, **options):
    raise RuntimeError("a browser cannot start a thread or a process")


def restrict():
    sys.modules.update(dict.fromkeys(ABSENT.split()))
    os.environ["MPLBACKEND"] = "agg"
    import matplotlib.font_manager  # noqa: F401  Pyodide's comes with its list of fonts
    import numpy as np

    threading.Thread.start = subprocess.Popen.__init__ = refuse
    arange = np.arange

    def narrow(*arguments, **options):
        found = arange(*arguments, **options)
        return found.astype(np.int32) if found.dtype == np.int64 and not options else found

    if not os.environ.get("WIDE_INTEGERS"):
        np.arange = narrow


async def install(names, deps=True):
    """piplite's part. The other packages must be in this Python already."""
    if isinstance(names, str):
        assert os.path.basename(wheel).startswith(names.replace("==", "-")) and not deps  # noqa: PTH119
        zipfile.ZipFile(wheel).extractall("site-packages")
        sys.path.insert(0, os.path.abspath("site-packages"))  # noqa: PTH100
    else:
        for name in names:
            __import__(name)


def show(thing, raw=False):
    text = thing["text/plain"] if raw else thing.data
    print(text if len(text) < 20_000 else text[:20_000])


def run():
    import IPython.display

    IPython.display.display = show
    sys.modules["piplite"] = types.SimpleNamespace(install=install)
    with open(notebook, encoding="utf-8") as file:  # noqa: PTH123
        cells = [cell for cell in json.load(file)["cells"] if cell["cell_type"] == "code"]
    names = {}
    for number, cell in enumerate(cells):
        code = compile("".join(cell["source"]), "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
        if waiting := eval(code, names):
            for _ in waiting.__await__():
                pass
        if number == 0:  # the libraries are in; from here on a warning would reach the student
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("error", UserWarning)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        restrict()
        run()
