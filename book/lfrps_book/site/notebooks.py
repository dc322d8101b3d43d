"""Running notebooks through papermill, in this environment's own Python."""

import logging
import os
import re
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode

from lfrps.parallel import ClusterLost
from lfrps.sources import ROOT


class BuildError(RuntimeError):
    """A notebook or the book could not be built."""


def source(name: str) -> NotebookNode:
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)


def tagged(cell: NotebookNode, *tags: str) -> bool:
    return not set(tags).isdisjoint(cell.metadata.get("tags", ()))


def defaults(name: str) -> dict[str, Any]:
    """The values in a notebook's parameters cell."""
    values: dict[str, Any] = {}
    for cell in source(name).cells:
        if tagged(cell, "parameters"):
            exec(cell.source, {}, values)
    return values


class _Kernel(AsyncKernelManager):
    """ipykernel under `sys.executable`, whatever kernels the user has registered."""

    def __init__(self, folder: Path, environment: Mapping[str, str]) -> None:
        quiet = logging.getLogger("lfrps.kernel")
        quiet.setLevel(logging.CRITICAL)
        super().__init__(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), log=quiet
        )
        self._launch = {"cwd": str(folder), "env": {**os.environ, **environment}}

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        options["extra_arguments"] = [*options.get("extra_arguments", []), "--log-level=ERROR"]
        await super().start_kernel(**options | self._launch)


def run_all(
    notebooks: Mapping[str, tuple[NotebookNode, dict[str, Any]]],
    workers: int = 1,
    environment: Mapping[str, str] | None = None,
    finished: Callable[[str, float], None] = lambda name, seconds: None,
) -> dict[str, NotebookNode]:
    """Run each notebook with its parameters. After a failure or Ctrl-C, no kernel is left."""
    kernels = {name: _Kernel(Path.cwd(), environment or {}) for name in notebooks}
    for talkative in ("papermill", "papermill.translators"):
        logging.getLogger(talkative).setLevel(logging.CRITICAL)

    def run(name: str) -> tuple[NotebookNode, float]:
        notebook, parameters = notebooks[name]
        kernel, began = kernels[name], time.perf_counter()
        try:
            done = papermill.execute_notebook(
                notebook, None, parameters, km=kernel, progress_bar=False, stderr_file=sys.stderr
            )
        except Exception as error:
            cause = re.sub(r"\x1b\[[0-9;]*m", "", str(error)).strip()
            if getattr(error, "ename", "") == ClusterLost.__name__:  # no fault of the cell's
                cause = error.evalue  # type: ignore[attr-defined]
            raise BuildError(f"notebook {name} failed:\n{cause}") from error
        finally:
            if kernel.has_kernel:
                run_sync(kernel.shutdown_kernel)(now=True)
        for cell in done.cells:  # progress bars and warnings went to the terminal
            if "outputs" in cell:
                cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
        return done, time.perf_counter() - began

    pool, results = ThreadPoolExecutor(workers), {}
    pending = {pool.submit(run, name): name for name in notebooks}
    try:
        for future in as_completed(pending):
            results[pending[future]], seconds = future.result()
            finished(pending[future], seconds)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        while not all(future.done() for future in pending):
            for kernel in kernels.values():
                with suppress(AttributeError):  # not started, or gone already
                    kernel.provisioner.process.kill()  # type: ignore[union-attr]
            time.sleep(0.1)
    return {name: results[name] for name in notebooks}
