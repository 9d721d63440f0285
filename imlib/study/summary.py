"""The book's results in brief, for the front page and the verdicts page."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from imlib.study.contents import title
from imlib.study.page import link, listing
from imlib.study.record import (
    build_folder,
    collected,
    provenance,
    recorded,
    recorded_when,
)
from imlib.study.style import VERDICT_COLOURS

ARENA = "arena"


def tally_verdicts(verdicts: Iterable[str]) -> str:
    """How many of each verdict there are, in words."""
    counts = Counter(verdicts)
    return listing(f"{counts[name]} {name}" for name in VERDICT_COLOURS if counts[name])


def scoreboard(claims: pd.DataFrame, past: pd.DataFrame) -> pd.DataFrame:
    """The count of each verdict: by paper in the recorded run, and in all in this one."""
    groups: dict[str, pd.DataFrame] = {
        link(chapter.upper(), f"{chapter}.html"): rows
        for chapter, rows in past.groupby("chapter", sort=False)
    }
    totals = {"all five": past, "this run": claims}
    counts = [
        {"claims": name} | {each: int((rows["verdict"] == each).sum()) for each in VERDICT_COLOURS}
        for name, rows in {**groups, **totals}.items()
        if len(rows)
    ]
    return pd.DataFrame(counts, dtype=object)


def recorded_chapters() -> list[str]:
    """The recorded chapters that report on the papers: the arena, and those with claims."""
    return [
        name for name in [ARENA, *recorded("claims")["chapter"].unique()] if name in provenance()
    ]


def headlines(own_first: bool) -> str:
    """The papers' findings as Markdown, from the recorded run unless this one comes first."""
    here = build_folder()
    past = {
        row.chapter: f"{row.text} *({recorded_when(row.chapter)})*"
        for row in recorded("findings").itertuples()
    }
    own = {r.chapter: f"{r.text} *(this run)*" for r in collected("findings", here).itertuples()}
    found = past | own if own_first else own | past
    order = dict.fromkeys([ARENA, *recorded_chapters(), *collected("claims", here)["chapter"]])
    return "\n\n".join(
        f"**[{title(name)}]({name}.ipynb).** {found[name]}" for name in order if name in found
    )
