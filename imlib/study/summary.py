"""The book's results in brief, for the front page and the verdicts page."""

import pandas as pd

from imlib.contents import notebooks, title
from imlib.study.page import link
from imlib.study.record import build_folder, collected, recorded
from imlib.study.style import VERDICT_COLOURS


def scoreboard(claims: pd.DataFrame, past: pd.DataFrame) -> pd.DataFrame:
    """The count of each verdict: by paper in the recorded run, and in all in this one."""
    groups: dict[str, pd.DataFrame] = {
        link(f"{chapter.upper()}, recorded", f"{chapter}.html#claims"): rows
        for chapter, rows in past.groupby("chapter", sort=False)
    }
    totals = {"all, recorded": past, "all, this run": claims}
    counts = [
        {"claims": name} | {each: int((rows["verdict"] == each).sum()) for each in VERDICT_COLOURS}
        for name, rows in {**groups, **totals}.items()
        if len(rows)
    ]
    return pd.DataFrame(counts, dtype=object)


def headlines(own_first: bool) -> str:
    """Each chapter's findings as Markdown, from the recorded run unless this one comes first."""
    sources = {
        "recorded full run": recorded("findings"),
        "this run": collected("findings", build_folder()),
    }
    found: dict[str, str] = {}
    for source in reversed(sources) if own_first else sources:
        for row in sources[source].itertuples():
            found.setdefault(row.chapter, f"{row.text} *({source})*")
    order = sorted(notebooks(), key=lambda name: name != "arena")
    return "\n\n".join(
        f"**[{title(name)}]({name}.ipynb).** {found[name]}" for name in order if name in found
    )
