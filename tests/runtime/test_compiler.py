"""A new process with an empty cache does not wait for the compiler, and gets the same answers."""

import json
import os
import subprocess
import sys

from lotsize import Problem, solve
from lotsize.solver import METHODS
from tests.support import ROOT, cases

SCRIPT = """
import json, sys
import lotsize
from lotsize.runtime import compiler

compiler._PATIENCE_SECONDS = float("inf")
jobs = json.load(sys.stdin)
plans = [lotsize.solve(lotsize.Problem(**terms), method).orders.tolist() for terms, method in jobs]
print(json.dumps([plans, sorted({"streamlit", "plotly", "pandas"} & sys.modules.keys())]))
"""


def test_uncompiled_kernels_give_the_same_plans(tmp_path):
    small = [row["problem"] for row in cases("nonspeculative") if len(row["problem"]["demand"]) <= 8][:12]
    jobs = [
        (terms | {"min_order": 0} if method == "wagner_whitin" else terms, method)
        for terms in small
        for method in METHODS
    ]
    jobs += [
        (row["problem"], "auto")
        for row in cases("terms")[::6] + cases("curved")[:10]
        if row["cost"] is not None
    ]
    result = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", SCRIPT],
        input=json.dumps(jobs),
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert result.stderr == ""
    plans, heavy_imports = json.loads(result.stdout)
    assert plans == [solve(Problem(**terms), method).orders.tolist() for terms, method in jobs]
    assert not list(tmp_path.rglob("*.nbc")), "nothing should have been compiled"
    assert heavy_imports == []


def test_pricing_is_compiled_as_soon_as_a_method_is(tmp_path):
    script = "import lotsize; lotsize.solve(lotsize.Problem([1] * 12_000, setup_cost=1), 'wagner_whitin')"
    subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        cwd=ROOT,
        check=True,
    )
    assert {path.name.split(".")[0] for path in tmp_path.rglob("*.nbc")} == {"wagner_whitin", "ledger"}
