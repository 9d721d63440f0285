"""The shared compiled loops. They take arrays only and check no bounds: callers validate."""
