"""The module paths of earlier releases."""

import importlib
import pickle
import subprocess
import sys

import pytest

import imlib
from imlib.moved import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_has_the_names_of_its_new_homes(old):
    module = importlib.import_module(f"imlib.{old}")
    for path in MOVED[old]:
        home = vars(importlib.import_module(f"imlib.{path}"))
        assert all(getattr(module, name) is home[name] for name in home if name[0] != "_")


def test_old_paths_work_in_every_form_and_load_no_paper_until_asked():
    program = """
import sys, imlib
assert not [name for name in sys.modules if name.startswith("imlib.papers.")]
from imlib.diffusion import structure
from imlib.diffusion.sampling import RRSample, sample_worlds
from imlib.papers.abem import abem_over_time
import imlib.kernels.anneal as anneal
print(imlib.diffusion.work.Work().edges, anneal.__name__)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == [
        "0",
        "imlib.papers.sa.kernels",
    ]


def test_a_selection_pickled_under_its_old_path_opens():
    selection = imlib.measure("degree", [(1, 2)], 1, imlib.IC(0.1))
    stored = pickle.dumps(selection, 0).replace(b"imlib.interface", b"imlib.diffusion.algorithm")
    assert pickle.loads(stored.replace(b"runtime.work", b"diffusion.work")) == selection


def test_a_path_that_never_was_is_still_missing():
    assert not hasattr(imlib.diffusion, "nothing")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("imlib.diffusion.nothing")
