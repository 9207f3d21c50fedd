"""`lotsize app`."""

from collections.abc import Sequence

from lotsize.runtime.limits import limit
from lotsize.scenarios.samples import app_folder


def launch(host: str, port: int | None, no_browser: bool, streamlit_flags: Sequence[str]) -> int:
    from streamlit.web import cli

    flags = [f"--server.address={host}", f"--server.maxUploadSize={limit('upload_mb')}"]
    flags += [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * no_browser
    cli.main(["run", str(app_folder() / "app.py"), *flags, *streamlit_flags], prog_name="lotsize app")
    return 0
