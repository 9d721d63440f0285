"""`run.py`, with pip's installations played by a stand-in."""

import runpy
import subprocess

import pytest

from imlib.paths import ROOT


def test_a_half_made_environment_is_repaired_and_missing_pins_fall_back(tmp_path, capsys):
    for name in ("run.py", "requirements.txt", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    prepare = runpy.run_path(str(tmp_path / "run.py"))["prepare"]
    names, installs = prepare.__globals__, []
    names["venv"].create(tmp_path / ".venv", symlinks=names["os"].name != "nt")
    real = names["pip"]
    assert not real("--version", quiet=True)

    def pip(*arguments, **options):
        if arguments[0] != "install":
            return real(*arguments, **options)
        installs.append("requirements.txt" in arguments)
        return not installs[-1]

    names["pip"] = pip
    prepare("")
    prepare("")
    assert installs == [True, False] and "ranges" in capsys.readouterr().out
    assert subprocess.call([names["PYTHON"], "-m", "pip", "--version"]) == 0
    names["pip"] = lambda *arguments, **_: arguments[0] != "install"
    with pytest.raises(SystemExit, match="installation failed"):
        prepare("lab")
