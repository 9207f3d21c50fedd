"""Runs Python's arguments as `python -m` would, and reports on the server from inside it.

The folder in WATCH gets a file `lookups` in place of any attempt to learn the machine's address.
A file `ask` there is answered, in `answer`, with the kinds of object that hold its text.
"""

import gc
import os
import runpy
import sys
import threading
import time
from pathlib import Path

from streamlit import net_util

FOLDER = Path(os.environ["WATCH"])


def holders(backwards):
    """The text is spelled backwards, so that the question does not hold it."""
    found, seen, queue = set(), set(), gc.get_objects()
    while queue:
        holder = queue.pop()
        for held in gc.get_referents(holder):
            if type(held) in (str, bytes):
                if (backwards if type(held) is bytes else backwards.decode()) in held[::-1]:
                    found.add(type(holder).__name__)
            elif type(held) in (dict, tuple) and not gc.is_tracked(held) and id(held) not in seen:
                seen.add(id(held))
                queue.append(held)
    return sorted(found)


def answer():
    while True:
        if (question := FOLDER / "ask").exists():
            (FOLDER / "draft").write_text(" ".join(holders(question.read_bytes())))
            question.unlink()
            (FOLDER / "draft").rename(FOLDER / "answer")
        time.sleep(0.1)


net_util._make_blocking_http_get = lambda *_, **__: (FOLDER / "lookups").touch()
net_util.get_internal_ip = lambda: None
threading.Thread(target=answer, daemon=True).start()
if os.environ.get("AS_IF_ON_EVERY_INTERFACE"):
    from streamlit import config
    from streamlit.web import bootstrap

    # The server stays on loopback; only its welcome message takes the address to be unset.
    print_url, is_set = bootstrap._print_url, config.is_manually_set

    def welcome(*arguments):
        config.is_manually_set = lambda name: name != "server.address" and is_set(name)
        print_url(*arguments)
        config.is_manually_set = is_set
        (FOLDER / "welcomed").touch()

    bootstrap._print_url = welcome
sys.argv = sys.argv[2:]
runpy.run_module(sys.argv[0], run_name="__main__")
