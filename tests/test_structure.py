"""What keeps the source easy to find one's way in."""

import ast
from collections import defaultdict
from dataclasses import fields
from datetime import datetime
from decimal import Decimal
from graphlib import TopologicalSorter

import grimp
import pytest

from terminal.exchange.storage import rows, schema  # noqa: F401 (it loads every module of rows)
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from tests.support.paths import ROOT

ROW_KINDS = {  # by name, since a dataclass with slots is made twice
    kind.__name__: kind
    for base in (rows.TypedRow, rows.ContractRow)
    for kind in base.__subclasses__()
    if hasattr(kind, "table")
}.values()


def test_a_class_name_has_one_meaning():
    homes = defaultdict(list)
    for path in (ROOT / "terminal").rglob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(path.name)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("terminal", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules  # a circle raises, and is named


def held_type(column):
    match column.type:
        case Record():
            return column.type.shape
        case Code():
            return column.type.codes
    return {Amount: Decimal, Instant: datetime}.get(type(column.type)) or column.type.python_type


@pytest.mark.parametrize("kind", ROW_KINDS, ids=lambda kind: kind.__name__)
def test_a_typed_row_says_what_its_columns_hold(kind):
    for field, column in zip(fields(kind), kind.columns(), strict=True):
        assert field.type == (held_type(column) | None if column.nullable else held_type(column)), field.name
