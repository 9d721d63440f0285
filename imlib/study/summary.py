"""The book's results in brief, for the front page and the verdicts page."""

import pandas as pd

from imlib.contents import title
from imlib.study.page import link
from imlib.study.record import build_folder, collected, provenance, recorded
from imlib.study.results import matching
from imlib.study.style import VERDICT_COLOURS

ARENA = "arena"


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


def recorded_spreads(chapter: str) -> tuple[pd.DataFrame, int]:
    """A chapter's recorded spreads and ceilings at its largest k, without variants; and that k."""
    runs, bounds = (matching(recorded(kind), chapter=chapter) for kind in ("runs", "bounds"))
    k, setting = int(runs["k"].max()), ["network", "model"]
    plain = runs[(runs["k"] == k) & ~runs["algorithm"].str.contains("/")]
    table = plain.pivot_table("spread", setting, "label", sort=False)
    return table.join(bounds[bounds["k"] == k].groupby(setting)["ceiling"].min()), k


def headlines(own_first: bool) -> str:
    """The papers' findings as Markdown, from the recorded run unless this one comes first."""
    here = build_folder()
    sources = {"recorded full run": recorded("findings"), "this run": collected("findings", here)}
    found: dict[str, str] = {}
    for source in reversed(sources) if own_first else sources:
        for row in sources[source].itertuples():
            found.setdefault(row.chapter, f"{row.text} *({source})*")
    order = dict.fromkeys([ARENA, *recorded_chapters(), *collected("claims", here)["chapter"]])
    return "\n\n".join(
        f"**[{title(name)}]({name}.ipynb).** {found[name]}" for name in order if name in found
    )
