"""`python -m corrq.workflow.warm ADDRESS`: import the libraries once, and fork for each local job.

Imports would otherwise take a third of a run. Each job still has a process of its own, with its own
log and exit status, and Snakemake alone decides what runs when. This ends when its input closes.
"""

import gc
import marshal
import multiprocessing
import os
import runpy
import socket
import sys
from multiprocessing.connection import wait
from socketserver import ForkingMixIn, StreamRequestHandler, UnixStreamServer

from corrq.workflow.hand_over import STARTED, STREAMS, is_same_user

_INPUT = 0


class _Server(ForkingMixIn, UnixStreamServer):
    max_children = request_queue_size = 4096


class _Handover(StreamRequestHandler):
    """Watches over one job, from a process of its own."""

    server: _Server

    def handle(self) -> None:
        self.server.socket.close()
        if not is_same_user(self.connection):
            return
        streams = socket.recv_fds(self.connection, 1, len(STREAMS))[1]
        command = marshal.load(self.rfile)
        self.connection.sendall(STARTED)
        job = multiprocessing.get_context("fork").Process(target=_run, args=(command, streams))
        job.start()
        if job.sentinel not in wait([job.sentinel, self.connection]):
            job.kill()  # whoever asked for it has been killed
        job.join()
        status = job.exitcode or 0
        self.connection.sendall(bytes([status if status >= 0 else 128 - status]))


def _run(command: list[str], streams: list[int]) -> None:
    for stream, number in zip(streams, STREAMS, strict=True):
        os.dup2(stream, number)
    sys.stdin, sys.argv = os.fdopen(_INPUT), command
    runpy.run_path(command[0], run_name="__main__")


def serve(address: str) -> None:
    """Fork a job for each request, until the standard input closes."""
    gc.freeze()  # a search for garbage would make each job copy all of the memory that it shares
    with _Server(f"\0{address}", _Handover) as server:
        while _INPUT not in wait([server.socket, _INPUT]):
            server.handle_request()
            server.collect_children()


if __name__ == "__main__":
    gc.disable()
    from corrq.workflow.preload import preload

    preload()
    gc.enable()
    serve(sys.argv[1])
    os._exit(0)
