"""A relay between one tab and a server, which times the server without the browser's drawing."""

import socket
import socketserver
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from io import BufferedReader
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_BINARY = 2


@dataclass
class Answer:
    """The server's answer to one click, through any reruns that the page itself asks for."""

    asked: float | None = None
    seconds: float = 0.0
    figure_bytes: int = 0
    complete: threading.Event = field(default_factory=threading.Event)


class Meter:
    def __init__(self) -> None:
        self.address = ""
        self.answer = Answer()
        self._figures: dict[str, int] = {}

    def next_answer(self) -> Answer:
        self.answer = Answer()
        return self.answer

    def from_tab(self, data: bytes) -> None:
        message = BackMsg.FromString(data)
        clicked = message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun
        if clicked and self.answer.asked is None:
            self.answer.asked = time.perf_counter()

    def from_server(self, data: bytes) -> None:
        message, answer = ForwardMsg.FromString(data), self.answer
        if size := len(message.delta.new_element.plotly_chart.spec.encode()):
            self._figures[message.hash] = size
        if answer.asked is None or answer.complete.is_set():
            return
        # A figure that the tab already has is sent as its hash. It counts in full all the same.
        answer.figure_bytes += size or self._figures.get(message.ref_hash, 0)
        ended = message.HasField("script_finished")
        if ended and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            answer.seconds = time.perf_counter() - answer.asked
            answer.complete.set()


def _frames(stream: BufferedReader) -> Iterator[tuple[bytes, bytes | None]]:
    """Each WebSocket frame as it came, and its message if it is a whole binary one."""
    while len(head := stream.read(2)) == 2:
        short = head[1] & 127
        length = stream.read({126: 2, 127: 8}.get(short, 0))
        mask = stream.read(4 if head[1] & 128 else 0)
        body = stream.read(int.from_bytes(length) if length else short)
        message = None
        if head[0] == 128 | _BINARY:
            message = bytes(byte ^ mask[k % 4] for k, byte in enumerate(body)) if mask else body
        yield head + length + mask + body, message


def _pass_on(source: socket.socket, target: socket.socket, read: Callable[[bytes], None]) -> None:
    target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with suppress(OSError), source.makefile("rb") as stream:
        head = b""
        while not head.endswith(b"\r\n\r\n") and (line := stream.readline()):
            head += line
        target.sendall(head)
        if b"upgrade: websocket" in head.lower():
            for frame, message in _frames(stream):
                if message is not None:
                    read(message)
                target.sendall(frame)
        else:
            while chunk := stream.read1():
                target.sendall(chunk)
    with suppress(OSError):
        target.shutdown(socket.SHUT_WR)


@contextmanager
def metered(server: str) -> Iterator[Meter]:
    """A tab that visits the meter's address reaches `server`."""
    meter, behind = Meter(), urlsplit(server)

    class Connection(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with socket.create_connection((behind.hostname, behind.port or 0)) as upstream:
                outward = (self.request, upstream, meter.from_tab)
                threading.Thread(target=_pass_on, args=outward, daemon=True).start()
                _pass_on(upstream, self.request, meter.from_server)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Connection) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        meter.address = f"http://127.0.0.1:{relay.server_address[1]}"
        try:
            yield meter
        finally:
            relay.shutdown()
