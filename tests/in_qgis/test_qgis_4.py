"""What can be shown of QGIS 4 and Qt 6 without running them."""

import ast
import importlib
from functools import reduce
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from driving import NAME
from qgis import core

# The branch that only a QGIS before 3.38 takes.
OLD_FIELD_TYPES = {"QtCore.QVariant.Double", "QtCore.QVariant.String"}


def plugin_modules():
    folder = Path(importlib.import_module(NAME).__file__).parent
    for path in folder.rglob("[!_]*.py"):
        parts = path.relative_to(folder).with_suffix("").parts
        if parts[0] != "toolkit" or len(parts) == 1:
            yield importlib.import_module(".".join([NAME, *parts]))


def members_of_enums(module):
    """Each dotted name in a module that is a member of an enum, and whether it names the enum."""
    for node in ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))):
        if not isinstance(node, ast.Attribute):
            continue
        *path, name = ast.unparse(node).split(".")
        if path in (["compat"], ["re"]):  # our own names for members, and Python's flags
            continue
        try:
            owner = reduce(getattr, path, module)
            kind = type(getattr(owner, name))
        except AttributeError:  # it starts at a local variable, or this QGIS lacks it
            continue
        if "enum" in type(kind).__name__.lower():
            yield ast.unparse(node), owner is kind


def test_every_member_of_an_enum_is_named_through_its_enum_as_qt_6_demands(panel):
    members = dict(pair for module in plugin_modules() for pair in members_of_enums(module))
    assert len(members) > 15
    assert {name for name, is_scoped in members.items() if not is_scoped} <= OLD_FIELD_TYPES


def test_a_legend_is_detached_by_qgis_4s_call_where_there_is_one(panel, monkeypatch):
    from ugsolar_qgis import compat

    qgis_4 = SimpleNamespace(Qgis=SimpleNamespace(LegendSyncMode=SimpleNamespace(Manual="manual")))
    monkeypatch.setattr(compat, "core", qgis_4)
    legend = mock.Mock()
    compat.detach_from_project(legend)
    assert legend.method_calls == [mock.call.setSyncMode("manual")]


def test_a_deprecated_call_in_the_plugin_would_be_noticed(nothing_deprecated):
    call = compile("core.QgsCoordinateReferenceSystem(4326)", f"{NAME}/planted.py", "eval")
    eval(call, {"core": core})
    noticed = nothing_deprecated.pop()
    assert noticed.category is DeprecationWarning and NAME in noticed.filename
