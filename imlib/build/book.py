"""The whole build: check the request, run the notebooks, render, and only then publish."""

import inspect
import shutil
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from imlib.build import sharing, site
from imlib.build.execute import checkpoint_key, environment, execute, parameter_names
from imlib.build.recording import save_record
from imlib.build.reference import write_generated
from imlib.build.stage import as_page, left_out_page
from imlib.checks import InputError, one_of, seed_count, unknown, whole_number
from imlib.contents import SUMMARIES, notebooks, pages
from imlib.networks.load import load
from imlib.origin import find_origin
from imlib.paths import BOOK, ROOT
from imlib.study.record import COLUMNS, collected
from imlib.tables import csv_text

STALE_SECONDS = 7 * 24 * 3600


def build(
    chapters: Sequence[str],
    parameters: Mapping[str, Any],
    out: Path,
    scheduler: str = "",
    record: bool = False,
) -> None:
    """Build the site and the results under `out`; with `record`, keep the results with the book.

    Until everything has succeeded, the last good site stays as it is.
    """
    for name in chapters:
        one_of("chapter", name, notebooks())
    names = [name for name in notebooks() if not chapters or name in (*chapters, *SUMMARIES)]
    parameters = _checked(parameters, names)
    if record and parameters != {"full": True}:
        raise InputError("--record keeps a plain full build: pass --full and no other parameter")
    site.check_replaceable(out / "html")
    if scheduler:
        from imlib.study.cluster import connect

        connect(scheduler).close()
    out.mkdir(parents=True, exist_ok=True)
    for left_over in out.glob(".building-*"):  # from a killed build, unless one is still running
        if time.time() - left_over.stat().st_mtime > STALE_SECONDS:
            shutil.rmtree(left_over, ignore_errors=True)
    out, origin, seconds = out.resolve(), find_origin(ROOT), dict[str, float]()
    with tempfile.TemporaryDirectory(prefix=".building-", dir=out) as scratch:
        stage, tables = Path(scratch, "pages"), Path(scratch, "tables")
        shutil.copytree(
            BOOK, stage, ignore=shutil.ignore_patterns("*.ipynb*", "__pycache__", "record")
        )
        tables.mkdir()
        for position, name in enumerate(names, start=1):
            if record and name == SUMMARIES[0]:
                save_record(tables, seconds, origin)
            print(f"[{position}/{len(names)}] {name} ... ", end="", flush=True)
            began = time.perf_counter()
            own = {key: parameters[key] for key in parameters if key in parameter_names(name)}
            kept = out / "checkpoints" / checkpoint_key(name, own) if own.get("full") else ""
            settings = {"BUILD": tables, "CHECKPOINTS": kept, "SCHEDULER": scheduler}
            with environment({f"IMLIB_{key}": str(value) for key, value in settings.items()}):
                try:
                    notebook = execute(name, own, Path(scratch, f"{name}.ipynb"))
                finally:
                    seconds[name] = time.perf_counter() - began
                    print(f"{seconds[name]:.0f} s", flush=True)
            page = as_page(name, notebook, stage)
            if name not in SUMMARIES:
                page.cells.insert(1, sharing.launch_cell(name, origin))
                page.cells.append(sharing.citation_cell(name, origin))
            nbformat.write(page, stage / f"{name}.ipynb")
            if (messages := tables / "messages.txt").exists():
                print(messages.read_text(encoding="utf-8"), end="", flush=True)
                messages.unlink()
        for name in pages():
            if name not in names and not (stage / f"{name}.md").exists():
                nbformat.write(left_out_page(name), stage / f"{name}.ipynb")
        print("rendering the site ...", flush=True)
        write_generated(stage)
        rendered = site.render(stage, origin)
        for name in notebooks():
            sharing.write_download(name, origin, rendered)
        site.replace_folder(rendered, out / "html")
        (out / "results").mkdir(exist_ok=True)
        for kind in COLUMNS:
            path = tables / f"{kind}.csv"
            path.write_text(csv_text(collected(kind, tables)), encoding="utf-8")
            path.replace(out / "results" / path.name)


def _checked(given: Mapping[str, Any], names: list[str]) -> dict[str, Any]:
    """Find bad input now, not minutes into the build. The reader's options go into one dict."""
    known = set().union(*map(parameter_names, names))
    reader = set(inspect.signature(load).parameters) - {"source"} - known
    for name in given.keys() - known - reader:
        raise unknown("notebook parameter", name, known | reader)
    parameters = {name: value for name, value in given.items() if name in known}
    if not isinstance(options := given.get("read_options", {}), Mapping):
        raise InputError(f"read_options must be a dictionary, not {options!r}")
    if options := {**options, **{name: given[name] for name in given if name in reader}}:
        parameters["read_options"] = options
    if (k := parameters.get("k")) is not None:
        whole_number("k", k)
    if (dataset := str(parameters.get("dataset", ""))) != "":
        graph = load(dataset, parameters.get("directed"), **options)
        seed_count(k or 1, graph.n_nodes)
    elif options:
        raise InputError(f"{next(iter(options))} says how to read a file, so it needs --dataset")
    return parameters
