"""A small local proxy whose connections can be slow, or be cut."""

import socket
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Proxy:
    def __init__(self, address):
        self._target, self._open, self.up = ("127.0.0.1", urlsplit(address).port), [], True
        self.lag = 0  # seconds for which whatever the browser sends is held back
        self.held = b""  # what the server has sent during `holding_answers`
        self._holding, self._held_back, self._lock = False, [], threading.Lock()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.up = False
        while self._open:
            with suppress(OSError):
                self._open.pop().shutdown(socket.SHUT_RDWR)

    @contextmanager
    def holding_answers(self):
        """The browser gets nothing from the server until the block has ended."""
        self._holding = True
        try:
            yield
        finally:
            with self._lock:
                for target, data in self._held_back:
                    target.sendall(data)
                self._holding, self._held_back = False, []

    def close(self):
        self.cut()
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                if not self.up:
                    client.close()
                    continue
                server = socket.create_connection(self._target)
                self._open += [client, server]
                for ends in (client, server, True), (server, client, False):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target, from_browser):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                time.sleep(self.lag if from_browser else 0)
                if from_browser or not self._hold(target, data):
                    target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def _hold(self, target, data):
        with self._lock:
            if self._holding:
                self._held_back.append((target, data))
                self.held += data
            return self._holding
