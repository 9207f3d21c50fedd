"""A visitor without a browser. It speaks Streamlit's protocol, so its timings are the server's alone."""

import time
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.measuring import require
from lotsize.scenarios.saving import to_link
from lotsize.scenarios.scenario import Scenario


def open_socket(address: str) -> ClientConnection:
    return connect(f"ws://{urlsplit(address).netloc}/_stcore/stream", max_size=None, proxy=None)


class Client:
    """Opens a scenario's link, then moves the minimum order's slider."""

    def __init__(self, socket: ClientConnection, scenario: Scenario) -> None:
        self.socket = socket
        self.metrics: dict[str, str] = {}
        self._slider = self._page = ""
        request = BackMsg()
        request.rerun_script.query_string = urlsplit(to_link(scenario, "") or "").query
        self._run(request)

    def slide(self, minimum: float) -> float:
        """The seconds until the page has been sent in full."""
        request = BackMsg()
        request.rerun_script.page_script_hash = self._page
        widget = request.rerun_script.widget_states.widgets.add(id=self._slider)
        widget.double_array_value.data.append(minimum)
        start = time.perf_counter()
        self._run(request)
        return time.perf_counter() - start

    def _run(self, request: BackMsg) -> None:
        self.socket.send(request.SerializeToString())
        self.metrics.clear()
        while True:
            reply = ForwardMsg.FromString(self.socket.recv(timeout=120, decode=False))
            element = reply.delta.new_element
            failed = element.HasField("exception") or element.alert.format == element.alert.ERROR
            require(not failed, f"the page shows an error: {element}")
            if reply.HasField("navigation"):
                self._page = reply.navigation.page_script_hash
            elif "slide_min_order-" in element.slider.id:
                self._slider = element.slider.id
            elif element.HasField("metric"):
                self.metrics[element.metric.label] = element.metric.body
            elif reply.HasField("script_finished") and reply.script_finished == reply.FINISHED_SUCCESSFULLY:
                return
