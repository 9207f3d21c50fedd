import shlex

import pytest

from lotsize.cli import main

MANY = "item,week,demand\n007,1,90\n007,2,120\n=1+1,1,0\n=1+1,2,30\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_text("week,demand\n1,90\n2,120\n3,80\n4,70\n")
    (tmp_path / "many.csv").write_text(MANY)

    def run(arguments):
        status = main(["solve", *shlex.split(arguments)])
        return status, *capsys.readouterr()

    return run
