"""The papers' algorithms, generated from the chapters by `imlib tangle`."""
