"""`python -m imlib` is the `imlib` command."""

from imlib.cli import main

raise SystemExit(main())
