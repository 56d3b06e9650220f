"""The examples in the README, the docs and the docstrings run."""

import doctest
import importlib
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

import pytest

MODULES = ["onefifth", "onefifth.theory", "onefifth.analysis", "onefifth.plot"]
if find_spec("gymnasium"):
    MODULES.append("onefifth.control")
ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_a_pages_python_runs(page, python):
    script = "\n".join(blocks(page, "python"))
    for package in re.findall(r"^(?:from|import) (\w+)", script, re.M):
        pytest.importorskip(package)
    if "to_frame" in script:
        pytest.importorskip("pandas")
    assert python(script + "\nprint('finished')").endswith("finished\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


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
    assert {cli("", *shlex.split(line))[0] for line in lines} == {0}


@pytest.mark.parametrize("name", MODULES)
def test_every_public_name_has_a_docstring_and_is_in_the_reference(name):
    module = importlib.import_module(name)
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    section = page.split(f"## `{name}`")[1].split("\n## ")[0]
    assert [name for name in module.__all__ if f"`{name}`" not in section] == []
    for name in module.__all__:
        assert not getattr(module, name).__doc__.startswith(f"{name}(")  # a dataclass's default


def test_docstring_examples_hold():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    for module in map(importlib.import_module, MODULES):
        space = {name: getattr(module, name) for name in module.__all__}
        examples = doctest.DocTestFinder(recurse=False).find(module)
        for name, thing in space.items():
            examples += finder.find(thing, name, False, space) if callable(thing) else []
        for example in examples:
            runner.run(example)
    assert (runner.tries > 25, runner.failures) == (True, 0)


def test_the_figure_of_the_best_ratio_can_be_drawn(python, tmp_path):
    script = (ROOT / "examples/best_ratio.py").read_text(encoding="utf-8")
    printed = python(script.replace("(100)", "(12)").replace("(30, 3)", "(8, 2)"))
    assert (printed.count("best s"), (tmp_path / "best-ratio.png").exists()) == (3, True)
