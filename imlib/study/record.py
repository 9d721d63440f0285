"""The tables that a build writes, and the recorded copy of a full build that the book ships."""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd

from imlib.paths import BOOK
from imlib.study.results import WORK

RECORD = BOOK / "record"
COLUMNS = {
    "runs": [
        *["chapter", "network", "directed", "model", "algorithm", "label", "k", "repeat"],
        *[
            "spread",
            "stderr",
            "runs",
            "seconds",
            "selected_k",
            *WORK,
            "resumed",
            "caveats",
            "seeds",
        ],
    ],
    "bounds": ["chapter", "network", "directed", "model", "k", "ceiling", "confidence"],
    "claims": ["chapter", "id", "claim", "verdict", "evidence", "rule", "exhibit"],
    "readings": ["chapter", "where", "question", "choice", "matters", "evidence"],
    "findings": ["chapter", "text"],
}


def build_folder() -> Path | None:
    """Where the running build collects its chapters' tables; None outside a build."""
    folder = os.environ.get("IMLIB_BUILD")
    return Path(folder) if folder and Path(folder).is_dir() else None


def as_table(kind: str, rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Rows as a table with the columns of their kind."""
    return pd.DataFrame(rows, columns=COLUMNS[kind])


def collected(kind: str, folder: Path | None) -> pd.DataFrame:
    """One kind of table from all the chapters that have left theirs in `folder`."""
    files = sorted(folder.glob("*.json")) if folder else []
    chapters = [json.loads(path.read_text(encoding="utf-8")) for path in files]
    return as_table(kind, [row for chapter in chapters for row in chapter[kind]])


def record_path(kind: str) -> Path:
    """The file of one recorded table."""
    return RECORD / ("runs.csv.xz" if kind == "runs" else f"{kind}.csv")


def recorded(kind: str) -> pd.DataFrame:
    """One table of the recorded full build."""
    path = record_path(kind)
    return pd.read_csv(path, keep_default_na=False) if path.is_file() else as_table(kind, [])


def provenance() -> dict[str, dict[str, Any]]:
    """For each recorded chapter: its commit, date, versions, hardware and running time."""
    path = RECORD / "provenance.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
