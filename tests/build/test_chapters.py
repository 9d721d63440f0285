"""What holds for every stored notebook."""

import ast
import re
import subprocess
import sys

import nbformat
import networkx as nx
import pytest

import imlib
from imlib.build.execute import parameter_names, read_notebook, solutions
from imlib.build.tangle import module_path, module_source
from imlib.paths import BOOK, ROOT
from imlib.study.contents import SUMMARIES, notebooks, pages


@pytest.mark.parametrize("name", notebooks())
def test_a_notebook_is_clean_and_reads_in_plain_jupyter(name):
    notebook = read_notebook(name)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert parameter_names(name) >= {"dataset", "k", "full"}
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.search(r"```\{|:::|\{(cite|glue|eval|ref|doc|math)\b", prose)
    assert name in SUMMARIES or len(solutions(notebook)) >= 3


@pytest.mark.parametrize("name", notebooks())
def test_the_library_has_what_the_chapter_exports(name):
    path = module_path(name)
    stored = path.read_text(encoding="utf-8") if path.exists() else ""
    assert stored == module_source(name), "run `imlib tangle`"


def test_every_page_of_the_contents_exists():
    assert {path.stem for path in [*BOOK.glob("*.ipynb"), *BOOK.glob("*.md")]} == set(pages())


def test_the_citation_file_names_this_version():
    assert f"version: {imlib.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_jupyter_book_alone_stops_and_names_the_command(tmp_path):
    program = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", program, "build", ROOT, "--path-output", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode
    assert "python run.py book" in done.stdout + done.stderr
    assert not list(tmp_path.rglob("*.html"))


# Each chapter's central function, and a line to put at its top that turns it upside down.
EDITS = {
    "nccdh": ("neighbourhood_coreness", "nccdh", "return -(graph.adjacency() @ core)"),
    "sa": ("edv", "saedv", "return -float(chances[seeds].sum())"),
    "dcsa": ("plain_lie", "dcsa", "return -float(graph.degree[seeds].sum())"),
    "deim": ("odp", "deim", "return -1.0 * gated.degree[nodes]"),
    "abem": ("nominate", "abem", "return (graph.degree <= 2)[voters]"),
}


@pytest.mark.filterwarnings("ignore:.*plain Python")
@pytest.mark.parametrize("chapter", EDITS)
def test_editing_a_chapter_s_central_function_changes_its_seeds(chapter):
    function, method, line = EDITS[chapter]
    network, model = nx.karate_club_graph(), imlib.IC(0.1)

    def seeds(edit):
        tree = ast.parse(module_source(chapter))
        (found,) = [node for node in tree.body if getattr(node, "name", "") == function]
        found.body[:0] = ast.parse(edit).body
        exec(compile(tree, chapter, "exec"), names := {})
        return imlib.select(names[method], network, 3, model, rng=0)

    usual = seeds("pass")
    assert usual == imlib.select(method, network, 3, model, rng=0)
    degrees = [sum(network.degree[node] for node in each) for each in (seeds(line), usual)]
    assert degrees[0] < degrees[1]
