"""A WMS for webhooks to call, on loopback."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

DRIP = "drip"  # in place of a status: an answer that keeps coming and never ends
MOST_DRIPS = 1200


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        call = SimpleNamespace(path=self.path, headers=self.headers, body=body)
        call.json = json.loads(body or "null")
        self.server.calls.append(call)
        for status in self.server.interim:
            self.send_response_only(status)
            self.end_headers()
        if self.server.status == DRIP:
            self._drip()
        else:
            self.send_response(self.server.status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    do_GET = do_POST

    def _drip(self):
        with suppress(OSError):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nSlow: ")
            for _ in range(MOST_DRIPS):
                threading.Event().wait(0.05)
                self.wfile.write(b"x")

    def log_message(self, *_):
        pass


@contextmanager
def receiving(tls=None):
    """Yields a server with a `url`, the `calls` it got, and the `status` it answers.

    It sends the statuses in `interim` first.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/hook"
        server.calls, server.interim, server.status = [], [], 204
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
