"""Run every problem with every algorithm, resumably. List values with commas: -n 100,200."""

import argparse
import sys
from pathlib import Path

from .._runs import tables
from .._studies.csv_export import write_csv
from .._studies.iohprofiler import require_unused, write_ioh
from .._studies.study import Study
from .._studies.sweep import load, sweep
from . import options as shared
from . import problems
from .output import print_json, require_writable, statistics


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problems", nargs="*", help=f"{problems.HELP}; with none, the store is only read"
    )
    problems.add_options(parser, several=True)
    parser.add_argument(
        "--store", type=Path, metavar="FILE", help="keep the runs there, and resume"
    )
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write a row for each run")
    parser.add_argument(
        "--ioh", type=Path, metavar="FOLDER", help="write IOHprofiler files (needs --trace)"
    )
    shared.add_algorithm(parser, several=True)
    shared.add_running(parser)


def _study(options: argparse.Namespace) -> Study:
    if not options.problems and options.store and options.runs is None:
        if unused := shared.set_by_user(options, problems.OPTIONS):
            raise ValueError(f"{unused[0]} does not apply when a store is only read")
        return load(options.store)
    if not options.problems or options.runs is None:
        raise ValueError("sweep needs a problem and --runs, or else --store alone")
    if options.ioh and not options.trace:
        raise ValueError("--ioh needs --trace")
    algorithms = shared.algorithms(options)
    more = shared.given(options, "runs", "store", "threads")
    words = [
        w for word in options.problems for w in ([word] if Path(word).exists() else word.split(","))
    ]
    return sweep(problems.grid(words, options), algorithms, **more, **shared.running(options))


def _report(study: Study, as_json: bool) -> None:
    if not as_json:
        print(study)
        return
    batches = list(study.values())
    cells = [
        {**row, **batch._arguments(), **statistics(batch)}
        for row, batch in zip(tables.settings(batches), batches, strict=True)
    ]
    failures = [
        {"problem": repr(problem), "algorithm": repr(algorithm), "error": error}
        for (problem, algorithm), error in study.failures.items()
    ]
    print_json({"seed": study.seed, "cells": cells, "failures": failures})


def execute(options: argparse.Namespace) -> int:
    if options.csv:
        require_writable("--csv", options.csv, [*options.problems, *filter(None, [options.store])])
    if options.ioh:
        require_unused(options.ioh)
        for file in filter(None, [options.csv, options.store]):
            if file.resolve().is_relative_to(options.ioh.resolve()):
                raise ValueError(f"--ioh needs a folder of its own, and {file} would be in it")
        require_writable("--ioh", options.ioh, [], folder=True)
    try:
        study = _study(options)
    except BaseException as error:
        if isinstance(finished := getattr(error, "partial_result", None), Study) and finished:
            _deliver(finished, options, exports=not options.store)
        if isinstance(error, KeyboardInterrupt):
            how = "--store would keep them"
            how = "the same command goes on from the store" if options.store else how
            print(f"onefifth: some runs are missing: {how}", file=sys.stderr)
        raise
    _deliver(study, options, exports=True)
    return 1 if study.failures else 0


def _deliver(study: Study, options: argparse.Namespace, *, exports: bool) -> None:
    try:
        _report(study, options.json)
    finally:
        if exports and options.csv:
            write_csv(list(study.values()), options.csv)
        if exports and options.ioh:
            write_ioh(study, options.ioh)
