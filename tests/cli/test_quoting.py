"""Hints can be pasted. A POSIX shell is run; for cmd and PowerShell the spelling is checked."""

import shutil
import subprocess

import pytest

from lotsize.cli import quoting

SHARED = [
    "Order date",
    "O'Neil",
    "a,b",
    "Qty (t)",
    "Price ($)",
    "24%/year",
    "a&b|c;d",
    "#1",
    "@x",
    "*",
    "Menge ü",
]
AWKWARD = ['5" pipe', "$5", "a`b", "50% to 60%", "end\\", "wow!!", "it's $x", "“x”"]


@pytest.mark.parametrize("program", ["sh", "bash"])
def test_a_posix_shell_gives_each_value_back(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    values = [*SHARED, *AWKWARD, "plain", "~", "a\\b"]
    line = " ".join(quoting.option("--x", value) for value in [*values, "", "-a b"])
    printed = subprocess.run([program, "-c", f"printf '%s\\n' {line}"], capture_output=True, text=True).stdout
    assert printed.splitlines() == [
        *(word for value in values for word in ("--x", value)),
        "--x=",
        "--x=-a b",
    ]


@pytest.mark.parametrize("shell", ["posix", "cmd", "powershell"])
def test_ordinary_names_get_the_double_quotes_that_every_shell_knows(shell, monkeypatch):
    monkeypatch.setattr(quoting, "shell", lambda: shell)
    assert [quoting.quoted(value) for value in SHARED] == [f'"{value}"' for value in SHARED]


@pytest.mark.parametrize(
    ("shell", "value", "spelling"),
    [
        ("powershell", "it's $x", "'it''s $x'"),
        ("cmd", "$5", "$5"),
        ("cmd", '5" pipe & %x%', r'^"5\^" pipe ^& ^%x^%^"'),
    ],
)
def test_the_rest_is_spelled_for_the_shell_in_use(shell, value, spelling, monkeypatch):
    monkeypatch.setattr(quoting, "shell", lambda: shell)
    assert quoting.quoted(value) == spelling
