"""The manual's examples run, its links lead somewhere, and it covers the public API."""

import doctest
import re
from typing import get_args

import pytest

import tempfair_core
from tempfair_core import intake
from tempfair_core.intake.options import Shape
from tests.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_api_examples_give_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert result.attempted > 10 and not result.failed


def test_every_public_name_imports_and_is_documented():
    manual = (ROOT / "docs/api.md").read_text("utf-8")
    for name in tempfair_core.__all__:
        assert getattr(tempfair_core, name).__name__ == name
        assert re.search(rf"\b{name}\b", manual), name


def test_other_names_are_not_public():
    with pytest.raises(AttributeError, match="ledger"):
        tempfair_core.ledger  # noqa: B018


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


SHAPE_EXAMPLES = re.findall(
    r"```(csv|ics) (\w+)\n(.*?)```", (ROOT / "docs/file-formats.md").read_text("utf-8"), re.DOTALL
)


def test_every_shape_has_an_example():
    assert {shape for _, shape, _ in SHAPE_EXAMPLES} == set(get_args(Shape))


@pytest.mark.parametrize(("suffix", "shape", "text"), SHAPE_EXAMPLES, ids=lambda text: text[:10])
def test_an_example_is_detected_as_its_shape(suffix, shape, text):
    reading = intake.read(text.encode(), f"example.{suffix}")
    assert reading.found.shape == shape
    assert reading.instance.people[0] == "Ana"
    assert not reading.skipped
