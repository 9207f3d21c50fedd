import pytest

import lotsize


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Test the compiled kernels. test_compiler.py checks that the uncompiled ones agree."""
    lotsize.warm_up()
