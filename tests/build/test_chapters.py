"""What holds for every stored notebook."""

import re
import subprocess
import sys

import nbformat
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
