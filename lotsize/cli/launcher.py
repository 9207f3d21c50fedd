"""`lotsize app`."""

from collections.abc import Sequence

from lotsize.runtime.limits import limit
from lotsize.scenarios.samples import app_folder


def launch(host: str, port: int | None, no_browser: bool, streamlit_flags: Sequence[str]) -> int:
    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit asks an outside service for this machine's address: to print it in its welcome message, and
    # when a page from another origin connects.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    flags = [f"--server.address={host}", f"--server.maxUploadSize={limit('upload_mb')}"]
    flags += ["--logger.hideWelcomeMessage=true"]
    flags += [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * no_browser
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    where = f"http://{name}:{port}" if port else f"http://{name}:8501, or the port that is named below"
    print(f"The dashboard is starting at {where}. Stop it with Ctrl+C.", flush=True)
    cli.main(["run", str(app_folder() / "app.py"), *flags, *streamlit_flags], prog_name="lotsize app")
    return 0
