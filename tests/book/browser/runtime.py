"""A copy of Pyodide for tests, put together from npm and PyPI.

SciPy, pandas and matplotlib for WebAssembly are on neither, so empty packages hold their places.
"""

import hashlib
import json
import subprocess
import sys
import tarfile
import zipfile

from jupyterlite_pyodide_kernel.constants import PYODIDE_PYTHON_VERSION, PYODIDE_VERSION
from packaging.utils import canonicalize_name

REAL = ["micropip", "ipython", "jedi", "numpy", "joblib", "tqdm"]
EMPTY = ["scipy", "pandas", "matplotlib"]


def assemble(folder):
    """Leave the runtime in `folder`/package, and return that."""
    subprocess.run(["npm", "pack", "-s", f"pyodide@{PYODIDE_VERSION}"], cwd=folder, check=True)
    with tarfile.open(next(folder.glob("*.tgz"))) as archive:
        archive.extractall(folder, filter="data")
    home = folder / "package"
    lock = json.loads((home / "pyodide-lock.json").read_text())
    known, packages, waiting = lock["packages"], {}, list(REAL)
    while waiting:
        name = canonicalize_name(waiting.pop())
        packages[name] = known[name]
        waiting += known[name]["depends"]
    packages["comm"] = known["six"] | {"name": "comm", "imports": ["comm"]}  # the kernel needs it

    wanted = [
        name if name in ("numpy", "comm") else f"{name}=={p['version']}"
        for name, p in packages.items()
    ]
    platform = f"pyemscripten_{lock['info']['abi_version']}_wasm32"
    options = f"-q --pre --no-deps --platform {platform} --python-version {PYODIDE_PYTHON_VERSION}"
    pip = [sys.executable, "-m", "pip", "download", "-d", home, *options.split(), *wanted]
    subprocess.run(pip, check=True, capture_output=True)
    for name in EMPTY:
        packages[name] = known[name] | {"depends": []}
        with zipfile.ZipFile(home / f"{name}-0-py3-none-any.whl", "w") as empty:
            empty.writestr(f"{name}-0.dist-info/METADATA", f"Name: {name}\nVersion: 0\n")
    for path in home.glob("*.whl"):
        name, version = path.name.split("-")[:2]
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        packages[canonicalize_name(name)] |= {
            "file_name": path.name,
            "version": version,
            "sha256": digest,
        }
    (home / "pyodide-lock.json").write_text(json.dumps(lock | {"packages": packages}))
    return home
