"""What a reader takes away from a page: its notebook, its launch links and its citation."""

import datetime
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from imlib import __version__
from imlib.build.execute import read_notebook
from imlib.build.origin import Origin
from imlib.paths import BOOK
from imlib.study.contents import title
from imlib.study.record import LIVE

DOWNLOADS = "_sources"  # where the theme's download button looks
SITE_BRANCH = "gh-pages"  # Colab opens only notebooks on GitHub, so it reads the published site
# The site's tools are left out: they would replace the kernel that Colab is running.
INSTALL = """from importlib.util import find_spec

if find_spec("imlib") is None:
    needed = "matplotlib networkx numba openpyxl pandas platformdirs pooch scipy tqdm yaml".split()
    missing = " ".join(name for name in needed if not find_spec(name)).replace("yaml", "pyyaml")
    if missing:
        %pip install --quiet $missing
    %pip install --quiet --no-deps {source}"""


def edition(origin: Origin) -> str:
    """The version and the commit, in words."""
    return f"version {__version__}" + (f", commit {origin.commit}" if origin.commit else "")


def _revision(origin: Origin) -> str:
    return origin.commit.removesuffix("-dirty") or "HEAD"


def launch_cell(name: str, origin: Origin) -> NotebookNode:
    """Links to the chapter's notebook, and to Binder and Colab if the repository is on GitHub."""
    links = {"Download this notebook": f"{DOWNLOADS}/{name}.ipynb"}
    if found := re.fullmatch(r"https://github\.com/(.+)", origin.repository):
        binder = f"https://mybinder.org/v2/gh/{found[1]}/{_revision(origin)}"
        colab = f"https://colab.research.google.com/github/{found[1]}/blob/{SITE_BRANCH}"
        links["Run on Binder"] = f"{binder}?urlpath=lab/tree/book/{name}.ipynb"
        links["Run on Colab"] = f"{colab}/{DOWNLOADS}/{name}.ipynb"
    buttons = "".join(
        f'<a href="{target}"{" download" * target.startswith(DOWNLOADS)}>{text}</a>'
        for text, target in links.items()
    )
    return nbformat.v4.new_markdown_cell(f'<p class="launch">{buttons}</p>', id="launch")


def citation_cell(name: str, origin: Origin) -> NotebookNode:
    """BibTeX for the chapter, and for its paper, whose key in the bibliography is its name."""
    fields = {
        "author": "{The imlib contributors}",
        "title": f"{{{title(name)}}}",
        "booktitle": "Influence Maximization, Reproduced",
        "year": datetime.date.today().year,
        "note": edition(origin).capitalize(),
        "url": origin.repository,
    }
    lines = "".join(f"  {key} = {{{value}}},\n" for key, value in fields.items() if value)
    entries = [f"@incollection{{imlib-{name},\n{lines}}}"]
    bibliography = (BOOK / "references.bib").read_text(encoding="utf-8")
    paper = re.findall(rf"(?ms)^@\w+\{{{re.escape(name)},.*?^\}}", bibliography)
    advice = "Cite the paper for the algorithm, and this chapter for what we measured. " * len(
        paper
    )
    bibtex = "\n\n".join(paper + entries)
    advice += "The note names the edition that made this page."
    text = f"## Cite\n\n{advice}\n\n```bibtex\n{bibtex}\n```"
    return nbformat.v4.new_markdown_cell(text, id="cite")


def write_download(name: str, origin: Origin, site: Path) -> None:
    """Offer the chapter as it is stored, with a first cell that installs imlib if it is missing."""
    notebook = read_notebook(name)
    if origin.repository:
        source = f"git+{origin.repository}@{_revision(origin)}"
        code = INSTALL.format(source=source)
        notebook.cells.insert(1, nbformat.v4.new_code_cell(code, id="install"))
    nbformat.write(notebook, site / DOWNLOADS / f"{name}.ipynb")
    if (twin := site / DOWNLOADS / f"{name}{LIVE}.ipynb").exists():
        nbformat.write(notebook, twin)
