"""Keeps each Python process of the cluster test on loopback, whatever Dask's defaults are."""

import socket
import sys


def refuse_other_hosts(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[0].family != socket.AF_UNIX:
        if arguments[1][0] != "127.0.0.1":
            raise RuntimeError(f"{event} to {arguments[1]} would leave loopback")


sys.addaudithook(refuse_other_hosts)
