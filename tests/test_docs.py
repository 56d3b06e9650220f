"""The examples in the README, the docs and the docstrings run."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import onefifth as of

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_a_pages_python_runs(page, python):
    script = "\n".join(blocks(page, "python"))
    assert python(script + "\nprint('finished')").endswith("finished\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("language, name", [("cpp", "main.cpp"), ("cmake", "CMakeLists.txt")])
def test_the_cpp_example_is_the_one_that_is_built(language, name):
    built = (ROOT / "examples/cpp" / name).read_text(encoding="utf-8")
    assert blocks(ROOT / "docs/architecture.md", language) == [built]


@pytest.mark.parametrize("page", ["README.md", "docs/studies.md", "docs/theory.md"])
def test_a_pages_commands_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("instance.cnf").write_text("p cnf 2 1\n1 2 0\n")
    script = "".join(blocks(ROOT / page, "sh"))
    lines = re.findall(
        r"onefifth ((?!reproduce).*)", script
    )  # tests/cli has a smaller reproduction
    assert {cli(line)[0] for line in lines} == {0}


@pytest.mark.parametrize("name", ["", ".theory", ".analysis", ".plot"])
def test_every_public_name_has_a_docstring_and_is_in_the_reference(name):
    module = importlib.import_module(f"onefifth{name}")
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    section = page.split(f"## `onefifth{name}`")[1].split("\n## ")[0]
    assert [name for name in module.__all__ if f"`{name}`" not in section] == []
    for name in module.__all__:
        assert not getattr(module, name).__doc__.startswith(f"{name}(")  # a dataclass's default


def test_docstring_examples_hold():
    names = [module.name for module in pkgutil.walk_packages(of.__path__, "onefifth.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["onefifth", *names]]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0
