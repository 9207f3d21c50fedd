"""Spells a flag so that it can be pasted into cmd, PowerShell or a POSIX shell."""

import os
import re
import shlex
import subprocess

_BARE = re.compile(r"[\w./:+=-]+")
# Inside double quotes, one of the three shells would still act on each of these.
_ACTIVE = re.compile(r"""["“”„`\n]|\$(?![ )]|$)|!(?![ =])|\\(?=[\\$]|$)|%.*%""")


def shell() -> str:
    """The shell that is likely to be in use. Of the two on Windows, only cmd sets PROMPT."""
    if os.name != "nt" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def quoted(text: str) -> str:
    """One argument, in the spelling that all three shells share if there is one, or else in this shell's."""
    if _BARE.fullmatch(text):
        return text
    if not _ACTIVE.search(text):
        return f'"{text}"'
    if shell() == "cmd":
        # A caret outside quotes makes any sign plain, so the quotes that the program needs get one too.
        return re.sub(r'([()%!^"<>&|])', r"^\1", subprocess.list2cmdline([text]))
    if shell() == "powershell":
        return "'" + re.sub("(['‘’‚‛])", r"\1\1", text) + "'"
    return shlex.quote(text)


def option(flag: str, value: object) -> str:
    """A flag with its value. Windows PowerShell drops an empty argument, and a dash would start a flag."""
    text = str(value)
    if not text:
        return f"{flag}="
    return f"{flag}{'=' if text.startswith('-') else ' '}{quoted(text)}"
