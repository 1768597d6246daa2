"""The main program of a worker process: it calls each errand that it is sent, and sends back the answer."""

import logging
import os
import pickle
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NoReturn

from wdnd_hpc.campaign.dispatch.stop import Stop

STOPPED_STATUS = 75


def leave() -> NoReturn:
    """End this process at once."""
    os._exit(STOPPED_STATUS)


def _leave_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)  # nothing is ever written: this returns when the parent is gone
    leave()


def serve(channel: int, lifeline: int, modules: list[str]) -> None:
    for descriptor in (channel, lifeline):
        os.set_inheritable(descriptor, False)
    threading.Thread(target=_leave_with_parent, args=(lifeline,), daemon=True).start()
    log = logging.getLogger("wdnd_hpc")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    connection, stop = Connection(channel), Stop()
    # An errand that has something to save sets a gentler reaction.
    with stop.reacting(leave), stop.listening(), suppress(EOFError, ConnectionError):
        for module in modules:
            import_module(module)
        while True:
            errand = pickle.loads(connection.recv_bytes())
            reply = pickle.dumps(errand(stop))
            stop.cause = ""
            sys.stdout.flush()
            connection.send_bytes(reply)


if __name__ == "__main__":
    serve(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
