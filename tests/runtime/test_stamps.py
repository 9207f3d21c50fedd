"""A kernel's cache follows the contents of its sources, and nothing else."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

SOURCES = {
    "__init__.py": "",
    "constants.py": "FACTOR = 2\n",
    "other.py": "UNUSED = 1\n",
    "helpers.py": """
from lotsize.runtime.compiler import helper
from toy.constants import FACTOR

@helper
def scaled(x):
    return FACTOR * x
""",
    "kernel.py": """
from lotsize.runtime.compiler import Kernel
from toy import other
from toy.helpers import scaled

def _run(x):
    return scaled(x) + 1

run = Kernel(_run)
""",
}
SCRIPT = (
    "from toy.kernel import run; print(run(10, steps=1e9), sum(run._dispatcher.stats.cache_hits.values()))"
)


def result_and_cache_hits(folder):
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    env |= {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
    output = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=folder, env=env)
    return tuple(map(int, output.split()))


@pytest.mark.slow
def test_the_cache_survives_a_copy_but_not_a_change(tmp_path):
    (tmp_path / "built" / "toy").mkdir(parents=True)
    for name, text in SOURCES.items():
        (tmp_path / "built" / "toy" / name).write_text(text)
    assert result_and_cache_hits(tmp_path / "built") == (21, 0)

    copy = shutil.copytree(tmp_path / "built", tmp_path / "copy")
    for file in copy.rglob("*"):
        os.utime(file, (1_000_000_000, 1_000_000_000))
    (copy / "toy" / "other.py").write_text("UNUSED = 2\n")
    assert result_and_cache_hits(copy) == (21, 1)

    (copy / "toy" / "constants.py").write_text("FACTOR = 3\n")
    assert result_and_cache_hits(copy) == (31, 0)
    (copy / "toy" / "helpers.py").write_text(SOURCES["helpers.py"].replace("* x", "+ x"))
    assert result_and_cache_hits(copy) == (14, 0)
