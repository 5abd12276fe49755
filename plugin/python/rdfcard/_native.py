"""The C libraries, and their conventions. No call holds the GIL."""

import importlib
import os
import threading
import warnings
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from ._errors import Error, FileError, LimitError, ParseError, UnsupportedError

FOLDER = Path(__file__).parent / "native"

ffi: Any = importlib.import_module("._declarations", __package__).ffi
core: Any = ffi.dlopen(str(FOLDER / "librdfcard.so"))
build: Any = ffi.dlopen(str(FOLDER / "librdfcard-build.so"))

FilePath = str | os.PathLike[str]
Result = TypeVar("Result")

EXCEPTIONS: dict[int, type[Exception]] = {
    core.RDFCARD_ERR_MEMORY: MemoryError,
    core.RDFCARD_ERR_ARGUMENT: ValueError,
    core.RDFCARD_ERR_SYNTAX: ParseError,
    core.RDFCARD_ERR_UNSUPPORTED: UnsupportedError,
    core.RDFCARD_ERR_LIMIT: LimitError,
    core.RDFCARD_ERR_CANCELLED: Error,
}


def text_of(pointer: Any) -> str:
    text: str = ffi.string(pointer).decode(errors="surrogateescape")
    return text


def text_or_none(pointer: Any) -> str | None:
    return text_of(pointer) if pointer else None


def take_text(pointer: Any) -> str:
    try:
        return text_of(pointer)
    finally:
        core.rdfcard_string_free(pointer)


def c_string(text: FilePath | None) -> Any:
    if text is None:
        return ffi.NULL
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} has a NUL character")
    return ffi.new("char[]", encoded)


def new_struct(name: str, /, **members: Any) -> Any:
    """One that has a `size`. The caller keeps alive what the members point to."""
    return ffi.new(f"{name} *", {"size": ffi.sizeof(name), **members})


def members_of(struct: Any, kind: type[Result], **others: Any) -> Result:
    """Fills a dataclass from the members that have its fields' names."""
    return kind(**{name: getattr(struct, name) for name in kind.__annotations__ if name not in others}, **others)


def exception_of(error: Any) -> Exception:
    message = text_of(error.message).replace("; --lenient ", "; lenient=True ").replace("--prefixes FILE gives", "prefixes= gives")
    exception = EXCEPTIONS.get(error.status, FileError)(message)
    if isinstance(exception, Error):
        exception.line, exception.column = error.line or None, error.column or None
        name, separator, _ = message.partition(f":{error.line}:" if error.line else ": ")
        exception.file = name if separator and (error.line or isinstance(exception, (FileError, ParseError))) else None
    return exception


def call(function: Any, *arguments: Any) -> None:
    error = ffi.new("rdfcard_error *")
    if function(*arguments, error):
        raise exception_of(error)


class Handle:
    """Frees a pointer, and only then lets go of the handles that it rests on."""

    __slots__ = ("pointer", "__weakref__")

    def __init__(self, kind: str, free: Any, make: Any, *arguments: Any, rests_on: object = None) -> None:
        made = ffi.new(f"{kind} **")
        call(make, *arguments, made)
        self.pointer = made[0]
        # A thread may still be using it when the interpreter ends.
        weakref.finalize(self, lambda pointer, _: free(pointer), self.pointer, rests_on).atexit = False


def interruptibly(work: Callable[[Any], Result]) -> Result:
    """Python heeds Ctrl-C only outside C, so the work gets a thread, and a cancellation for its options."""
    cancellation = Handle("rdfcard_cancellation", core.rdfcard_cancellation_free, core.rdfcard_cancellation_new)
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work(cancellation.pointer))
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=run, name="rdfcard").start()
        return future.result()
    finally:
        core.rdfcard_cancellation_request(cancellation.pointer)


class Notes:
    """Keeps a call's notes, to give them as warnings on the caller's thread."""

    def __init__(self) -> None:
        self.heard: list[str] = []
        self.context = ffi.new_handle(self.heard)
        self.options = {"note": hear_note, "context": self.context}

    def rename(self, path: str, name: str) -> None:
        self.heard[:] = [note.replace(path, name) for note in self.heard]

    def warn(self) -> None:
        for note in self.heard:
            warnings.warn(note, stacklevel=3)


hear_note = ffi.callback("rdfcard_note_fn", lambda context, note: ffi.from_handle(context).append(text_of(note)))
