"""Runs the given script, with a timer of Dask's client failing as it closes, which is otherwise left to chance."""

import asyncio
import runpy
import sys

from distributed import Client

close = Client._close


async def close_with_a_timer_due(client, *arguments, **options):
    await close(client, *arguments, **options)
    asyncio.get_running_loop().create_future().set_exception(TimeoutError("Timeout"))


Client._close = close_with_a_timer_due
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
