"""The standard methods that several chapters compare with."""
