"""Keeps a user's text from running as a formula when a spreadsheet opens a CSV file.

A spreadsheet splits at the separator of its region, not ours, and may then ignore our quotes. So a cell can
begin after any separator inside a text, and each such place gets the apostrophe that marks a cell as text.
"""

import re

_CELL_START = r"(?:^|(?<=[,;|\t\r\n]))"
_FORMULA = r"""(?=[\s"']*+[=+\-@])"""
# Splitting at spaces is rare, and names such as "Bolt - M8" are not: only what could run is guarded there.
_AFTER_SPACE = r"(?<=[ :])"
_RUNNABLE = r"""(?=["']*(?:=\S|[+\-@]\S{0,200}[(|!]))"""

_UNGUARDED = re.compile(rf"^(?='*[\t\r])|{_CELL_START}{_FORMULA}|{_AFTER_SPACE}{_RUNNABLE}")
_GUARDED = re.compile(rf"^'(?='*[\t\r])|{_CELL_START}'{_FORMULA}|{_AFTER_SPACE}'{_RUNNABLE}")


def guarded(text: str) -> str:
    return _UNGUARDED.sub("'", text)


def unguarded(text: str) -> str:
    """The text that `guarded` was given."""
    return _GUARDED.sub("", text) if "'" in text else text
