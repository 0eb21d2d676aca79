"""`python -IS hand_over.py ADDRESS SCRIPT ARGUMENT...`: have the warm process run a script.

If that process is not ready, or has gone, the script runs here as it would without one. This file
starts once for every job, so it imports next to nothing. `corrq.workflow.warm` is the other end.
"""

import marshal
import os
import signal
import socket
import struct
import sys

STREAMS = (0, 1, 2)
STARTED = b"+"


def is_same_user(connection: socket.socket) -> bool:
    """An abstract socket leaves no file behind, and so has no permissions of its own."""
    credentials = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
    return bool(struct.unpack("iII", credentials)[1] == os.geteuid())


def hand_over(address: str, command: list[str]) -> int | None:
    """The script's exit status, or None if it was not started."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(f"\0{address}")
            if not is_same_user(connection):
                return None
            socket.send_fds(connection, [b"\0"], STREAMS)
            connection.sendall(marshal.dumps(command))
            if connection.recv(1) != STARTED:
                return None
        except OSError:
            return None
        return int.from_bytes(connection.recv(1) or b"\1")


if __name__ == "__main__":
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = hand_over(sys.argv[1], sys.argv[2:])
    if status is None:
        os.execv(sys.executable, [sys.executable, "-P", *sys.argv[2:]])
    os._exit(status)
