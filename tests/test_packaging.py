"""What is declared, and what imports what."""

import ast
import re
import sys
from importlib.metadata import packages_distributions

from tests.paths import ROOT

OWN = {"tempfair_core", "pages"}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def canonical(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def test_the_requirements_are_exactly_what_the_product_imports():
    sources = [path for folder in OWN for path in (ROOT / folder).rglob("*.py")]
    modules = {module for path in sources for module in imported(path)}
    owners = packages_distributions()
    used = {canonical(owners[m][0]) for m in modules - OWN - sys.stdlib_module_names}
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    assert {canonical(m[0]) for line in lines if (m := re.match(r"[\w.-]+", line))} == used


def test_only_the_launcher_in_the_core_may_import_streamlit_and_none_of_it_the_pages():
    for path in (ROOT / "tempfair_core").rglob("*.py"):
        barred = {"pages"} if path.name == "dashboard.py" else {"pages", "streamlit"}
        assert not barred & set(imported(path)), path
