"""The parts of the reference pages that are generated, so that they cannot go stale."""

import argparse
from pathlib import Path

from imlib.cli import commands
from imlib.networks.catalogue import catalogue
from imlib.selection import algorithms, lookup


def _networks() -> str:
    rows = ["| name | what it is, and who made it | nodes | edges |", "|---|---|--:|--:|"]
    for each in catalogue().values():
        marks = " Directed." * each.directed + " **Bundled.**" * each.bundled
        about = f"{each.about}.{marks}<br><small>{each.credit}</small>"
        rows.append(f"| `{each.name}` | {about} | {each.nodes:,} | {each.edges[0]:,} |")
    return "\n".join(rows)


def _algorithm(name: str) -> str:
    method = lookup(name)
    defaults = (method.function.__kwdefaults__ or {}).items()
    options = ", ".join(f"`{key}={value!r}`" for key, value in defaults)
    paragraphs = [" ".join(part.split()) for part in (method.function.__doc__ or "").split("\n\n")]
    paragraphs += [f"Options: {options}."] if options else []
    return f"`{name}`\n: " + "\n\n  ".join(paragraphs)


def _command(name: str, parser: argparse.ArgumentParser) -> str:
    parser.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=84)
    return f"### imlib {name}\n\n```text\n{parser.format_help()}```"


def write_generated(stage: Path) -> None:
    """Write the files that the reference pages include."""
    parts = {
        "networks": _networks(),
        "algorithms": "\n\n".join(map(_algorithm, algorithms())),
        "commands": "\n\n".join(_command(*item) for item in commands()[1].items()),
    }
    for name, text in parts.items():
        (stage / f"{name}.inc").write_text(text + "\n", encoding="utf-8")
