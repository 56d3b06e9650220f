"""Our layout is our own affair: pickles and stores do not see it."""

import ast
import graphlib
import pickle
import pickletools
from importlib.util import resolve_name
from pathlib import Path

import pytest

import onefifth as of
from onefifth._base.fingerprint import fingerprint
from onefifth._base.names import FIRST_HOMES


@pytest.mark.parametrize("module", [of, of.theory, of.analysis, of.plot])
def test_public_names_report_their_public_module(module):
    things = [getattr(module, name) for name in module.__all__]
    assert {thing.__module__ for thing in things if callable(thing)} == {module.__name__}


def test_new_pickles_name_no_private_module():
    problems = [of.MaxSAT([[1]]), of.MaxCut([(0, 1)])]
    study = of.sweep(problems, of.RLS(), runs=1, budget=2, trace=True)
    content = pickle.dumps([problems, study, of.Optimizer(3), of.theory.runtime(3, of.RLS())])
    texts = [text for _, text, _ in pickletools.genops(content) if isinstance(text, str)]
    assert {text for text in texts if "onefifth" in text} == {"onefifth", "onefifth.theory"}


@pytest.mark.slow
def test_every_first_name_is_found_by_a_new_interpreter(python):
    wanted = [(home, name) for home, names in FIRST_HOMES.items() for name in names.split()]
    printed = python(f"""
        import pickle
        for home, name in {wanted}:
            named = f"conefifth.{{home}}\\n{{name.lstrip('_')}}\\n."
            print(pickle.loads(named.encode()).__qualname__)
    """)
    assert printed.split() == [name for _, name in wanted]


@pytest.mark.skipif("site-packages" not in of.__file__, reason="hashes an installed class")
def test_a_class_has_the_hash_that_stores_hold():
    assert fingerprint(of.OneMax, of.Batch, of.theory.Runtime).startswith("39c4d0010606aeec")


def test_no_import_leads_back_to_its_file():
    root = Path(of.__file__).parent
    files = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in root.rglob("*.py")
    }

    def imported(module):
        package = module if files[module].stem == "__init__" else module.rpartition(".")[0]
        for node in ast.walk(ast.parse(files[module].read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), package)
                names = (f"{base}.{alias.name}" for alias in node.names if alias.name != "_core")
                yield from (name if name in files else base for name in names)

    graph = {module: set(imported(module)) for module in files}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(files)
