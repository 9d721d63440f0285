"""Keep a full build's results with the book, so that readers without the networks see them."""

import datetime
import json
import lzma
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from imlib.contents import SUMMARIES, notebooks
from imlib.machine import hardware, versions
from imlib.origin import Origin
from imlib.study import record
from imlib.tables import csv_text


def save_record(tables: Path, seconds: Mapping[str, float], origin: Origin) -> None:
    """Replace the recorded results of the chapters that ran, and keep those of the others."""
    chapters, order = [name for name in seconds if name not in SUMMARIES], notebooks()
    record.RECORD.mkdir(exist_ok=True)
    for kind in record.COLUMNS:
        old, new = record.recorded(kind), record.collected(kind, tables)
        table = pd.concat([old[~old["chapter"].isin(chapters)], new])
        table = table.sort_values(
            "chapter", key=lambda names: names.map(order.index), kind="stable"
        )
        text, path = csv_text(table).encode(), record.record_path(kind)
        path.write_bytes(lzma.compress(text) if path.suffix == ".xz" else text)
    about = {
        "commit": origin.commit or "unknown",
        "date": datetime.date.today().isoformat(),
        "hardware": hardware(),
        "versions": versions("scipy"),
    }
    entries = record.provenance() | {n: about | {"seconds": round(seconds[n])} for n in chapters}
    text_of_entries = json.dumps(
        {name: entries[name] for name in order if name in entries}, indent=1
    )
    (record.RECORD / "provenance.json").write_text(text_of_entries + "\n", encoding="utf-8")
