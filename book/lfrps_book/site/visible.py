"""The code that a page shows, completed so that it can be read without opening a folded cell."""

import ast
import symtable
from typing import Any

from nbformat import NotebookNode

from .notebooks import tagged

_FOLDED = "hide-input", "remove-input", "answer", "parameters", "injected-parameters"


def cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [c for c in notebook.cells if c.cell_type == "code" and not tagged(c, *_FOLDED)]


def completed(notebook: NotebookNode, parameters: dict[str, Any]) -> list[str]:
    """Each visible cell's code, after the imports and parameters that it is the first to use."""
    known: set[str] = set()
    texts = []
    for cell in cells(notebook):
        wanted: set[str] = set()
        for statement in ast.parse(cell.source).body:
            table = symtable.symtable(ast.unparse(statement), "<cell>", "exec")
            wanted |= _globals_read(table) - known
            known |= wanted | {s.get_name() for s in table.get_symbols() if s.is_local()}
        values = [f"{name} = {value!r}" for name, value in parameters.items() if name in wanted]
        blocks = [_imports(notebook, wanted), values, [cell.source]]
        texts.append("\n\n".join("\n".join(lines) for lines in blocks if lines))
    return texts


def _imports(notebook: NotebookNode, names: set[str]) -> list[str]:
    """The statements by which the folded cells import these names."""
    folded = (c.source for c in notebook.cells if c.cell_type == "code" and tagged(c, *_FOLDED))
    found = []
    for node in ast.parse("\n".join(folded)).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            node.names = [alias for alias in node.names if (alias.asname or alias.name) in names]
            if node.names:
                found.append(ast.unparse(node))
    return found


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    own = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(_globals_read, table.get_children()))
