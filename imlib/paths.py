"""Where the book's sources and the bundled networks are."""

from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel carries a copy of what a checkout keeps beside the package.
ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parent
BOOK = ROOT / "book"
DATA = ROOT / "data"
