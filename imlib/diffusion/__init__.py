"""Spreading models, and the estimators and bounds built on them."""
