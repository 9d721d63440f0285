"""The reporting half of a study: numbered exhibits, readings and verdicts."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from imlib.checks import one_of
from imlib.contents import chapter_number
from imlib.study import page, plots
from imlib.study.claims import Check, count_parts, verdict
from imlib.study.experiments import Experiments
from imlib.study.record import as_table, build_folder, provenance, recorded
from imlib.study.results import Results, key_of
from imlib.study.style import VERDICT_COLOURS, use_book_style
from imlib.study.summary import recorded_chapters, recorded_spreads


def tally_verdicts(verdicts: Iterable[str]) -> str:
    """How many of each verdict there are, in words."""
    counts = Counter(verdicts)
    return page.listing(f"{counts[name]} {name}" for name in VERDICT_COLOURS if counts[name])


class Study(Experiments):
    """One chapter's experiments, exhibits and claims.

    `own` names the algorithms that stand out in its plots.
    """

    def __init__(self, chapter: str, *args: Any, own: Sequence[str] = (), **options: Any) -> None:
        super().__init__(chapter, *args, **options)
        self.own = list(own) or [chapter]
        self._numbers: dict[str, str] = {}
        use_book_style()

    def _number(self, kind: str, slug: str) -> str:
        """An exhibit keeps its number when its cell is run again."""
        count = 1 + sum(number.startswith(kind) for number in self._numbers.values())
        chapter = chapter_number(self.chapter)
        return self._numbers.setdefault(slug, f"{kind} {f'{chapter}.' if chapter else ''}{count}")

    def figure(
        self, figure: Figure, slug: str, caption: str, *, alt: str, data: pd.DataFrame | None = None
    ) -> None:
        """Show a numbered figure. `slug` is its anchor, and `data` is offered for download."""
        page.show_figure(figure, slug, self._number("Figure", slug), caption, alt, data)

    def table(
        self, table: pd.DataFrame, slug: str, caption: str, formats: Mapping[str, str] | str = ""
    ) -> None:
        """Show a numbered table. `formats` is one format for all floats, or one per column."""
        page.show_table(table, slug, self._number("Table", slug), caption, formats)

    def plot(
        self, data: Results | pd.DataFrame, slug: str, caption: str, *, alt: str, **options: Any
    ) -> None:
        """Show a line for each algorithm, in panels. The options are those of `plots.grid`."""
        table = data.summary if isinstance(data, Results) else data
        figure = plots.grid(table, **{"own": self.own, "title": self.title, **options})
        if (tops := options.get("ceilings")) is not None:
            keys = [*options.get("by", ["network"]), options.get("x", "k")]
            table = table.merge(tops[[*keys, "ceiling"]], how="left", on=keys)
        self.figure(figure, slug, caption, alt=alt, data=table)

    def reading(
        self, where: str, question: str, choice: str, matters: bool | None, evidence: str
    ) -> None:
        """Note an unclear point of the paper, what we chose, and whether it changed the result.

        `matters` is None where there is nothing to compare.
        """
        answer = "–" if matters is None else "yes" if matters else "no"
        row = {"where": where, "question": question, "choice": choice, "matters": answer}
        self._replace("readings", "question", {**row, "evidence": evidence})

    def show_readings(self) -> None:
        """Show the readings noted so far."""
        table = as_table("readings", self._tables["readings"]).drop(columns="chapter")
        caption = "Where the paper is unclear, what we chose, and whether it matters in this run."
        self.table(table, "readings", caption)

    def claim(
        self,
        id: str,
        claim: str,
        *,
        rule: str,
        parts: Iterable[Check],
        evidence: str,
        see: str,
        needs: Sequence[str] = (),
        setting: bool = True,
        untestable: str = "",
    ) -> None:
        """Judge a claim from the checks of its `parts`, by the `rule` that they implement.

        It is judged only if the networks that it `needs` were loaded and the run has the paper's
        `setting`. `untestable` names data that is not to be had. `see` is an exhibit's slug.
        """
        one_of("exhibit", see, self._numbers)
        checks = list(parts)
        lacking = [key_of(name) for name in needs if not self.has(name)]
        lacking += [] if setting else ["the paper's setting"]
        if untestable:
            result, evidence = "untestable", f"It needs {untestable}. Seen here: {evidence}"
        elif lacking or not checks:
            lacks = page.listing(lacking, "a measurement of it")
            result, evidence = "not run", f"This run lacks {lacks}. Seen here: {evidence}"
        else:
            result, evidence = verdict(checks), f"{evidence} {count_parts(checks)}"
        row = {"id": id, "claim": claim, "verdict": result, "evidence": evidence}
        self._replace("claims", "id", {**row, "rule": rule, "exhibit": see})

    def _replace(self, kind: str, key: str, row: dict[str, Any]) -> None:
        rows = {each[key]: each for each in self._tables[kind]}
        self._tables[kind] = list((rows | {row[key]: {"chapter": self.chapter, **row}}).values())

    def conclude(self, summary: str = "") -> None:
        """End the chapter: show the verdicts, put the findings on top, and hand in the tables.

        `summary` is a few computed sentences of Markdown.
        """
        paragraphs = [self._guarded(summary)]
        self._tables["findings"] = [{"chapter": self.chapter, "text": paragraphs[0]}] * bool(
            summary
        )
        if self._tables["claims"]:
            paragraphs.append(self._show_verdicts())
        if not self.full and self.chapter in recorded_chapters():
            self._show_recorded_spreads()
        if summary:
            page.show_findings("**What we found.** " + "\n\n".join(paragraphs))
        if folder := build_folder():
            path = folder / f"{chapter_number(self.chapter) or 0:02}-{self.chapter}.json"
            path.write_text(json.dumps(self._tables, default=lambda x: x.item()), encoding="utf-8")

    def _show_recorded_spreads(self) -> None:
        table, k = recorded_spreads(self.chapter)
        caption = (
            f"Recorded, not computed by this run: mean spreads of {k} seeds in the full run at "
            f"commit {provenance()[self.chapter]['commit']}."
        )
        self.table(table, "recorded", caption, ",.1f" if table.max().max() < 1000 else ",.0f")

    def _show_verdicts(self) -> str:
        claims = as_table("claims", self._tables["claims"])
        past = recorded("claims").query("chapter == @self.chapter")
        caption = "The verdicts of this run"
        text = f"The {len(claims)} claims in this run: {tally_verdicts(claims['verdict'])}."
        if len(past):
            commit = provenance()[self.chapter]["commit"]
            caption += f", and those recorded from a full run at commit {commit}"
            text += f" In the recorded full run: {tally_verdicts(past['verdict'])}."
        self.table(page.verdict_table(claims, past, elsewhere=False), "claims", f"{caption}.")
        return text
