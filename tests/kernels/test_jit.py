"""The cache of compiled kernels."""

from imlib.kernels import jit


def test_a_kernel_is_compiled_again_when_one_that_it_calls_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_FOLDER", tmp_path / "kernels")
    (folder := tmp_path / "papers" / "toy").mkdir(parents=True)
    (folder / "outer.py").write_text("from imlib.papers.toy.inner import step\n")
    digests = set()
    for step in (1, 2):
        (folder / "inner.py").write_text(f"from imlib.kernels.jit import kernel\nstep = {step}\n")
        digests.add(jit._digest(folder / "outer.py"))
        jit._digest.cache_clear()
    assert len(digests) == 2
