import sys

import pytest

import lotsize


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Test the compiled kernels. test_compiler.py checks that the uncompiled ones agree."""
    lotsize.warm_up()


@pytest.fixture(autouse=True)
def _main_module_restored(monkeypatch):
    """AppTest leaves its script as `__main__`, which any process spawned later would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
