"""A Dask cluster of two workers on loopback. It prints its address, and lasts until its input ends."""

import logging
import sys

from distributed import Nanny, Scheduler, SpecCluster

# Even without a dashboard, each process serves HTTP, by default on all addresses.
ON_LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
WORKER = {"cls": Nanny, "options": {**ON_LOOPBACK, "nthreads": 1, "local_directory": ".", "silence_logs": logging.ERROR}}

if __name__ == "__main__":
    scheduler = {"cls": Scheduler, "options": ON_LOOPBACK}
    with SpecCluster({"a": WORKER, "b": WORKER}, scheduler, silence_logs=logging.ERROR) as cluster:
        print(cluster.scheduler_address, flush=True)
        sys.stdin.read()
