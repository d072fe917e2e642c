"""Compiled kernels on disk, in place of numba's own cache, which looks only at a kernel's own file.

An entry is keyed on the code of the kernel, of every kernel that it calls, and on the constants that they read.
It carries a checksum, so a damaged one is compiled again. Processes take turns, so each kernel is compiled once.
"""

import functools
import hashlib
import os
import pickle
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import filelock
import numba
import numpy as np
import platformdirs
from numba.core import compiler, serialize

LONGEST_WAIT_SECONDS = 120  # for another process that is compiling the same kernel
_DIGEST_BYTES = 32


def _private_temporary_folder() -> Path:
    """Entries are code, so a folder that another user could fill is of no use."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir()) / f"netwright-kernels-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    facts = folder.lstat()
    if user is not None and (facts.st_uid != user or facts.st_mode != stat.S_IFDIR | 0o700):
        raise PermissionError(folder)
    return folder


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NETWRIGHT_CACHE"):
        yield Path(chosen)
    else:
        yield Path(__file__).parent / "__pycache__" / "kernels"
        with suppress(RuntimeError, OSError):
            if (home := Path(platformdirs.user_cache_dir("netwright", False))).is_absolute():
                yield home
    with suppress(OSError):
        yield _private_temporary_folder()


@functools.cache
def _folders() -> tuple[list[Path], Path | None]:
    """The folders to look in, and the first that can be written to."""
    tried = []
    for folder in _places():
        tried.append(folder)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return tried, folder
    return tried, None


def _code_and_names(code: CodeType) -> tuple[list[Any], list[str]]:
    parts: list[Any] = [code.co_code, code.co_names]
    names = list(code.co_names)
    for constant in code.co_consts:
        inner, more = _code_and_names(constant) if isinstance(constant, CodeType) else ([constant], [])
        parts += inner
        names += more
    return parts, names


def _value(value: Any, names: list[str]) -> Any:
    """What the compiler would take from a global that a kernel names."""
    if hasattr(value, "py_func"):
        return fingerprint(value)
    if isinstance(value, ModuleType):
        own = value.__name__.startswith("netwright.")
        return [_value(getattr(value, name), []) for name in names if own and hasattr(value, name)]
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    return value if isinstance(value, int | float | str | tuple | np.generic) else None


@functools.cache
def fingerprint(dispatcher: Any) -> bytes:
    function = dispatcher.py_func
    parts, names = _code_and_names(function.__code__)
    known = function.__globals__
    used = [_value(known[name], names) for name in names if name in known and known[name] is not dispatcher]
    settings = function.__defaults__, sorted(dispatcher.targetoptions.items()), np.__version__
    return hashlib.sha256(repr((parts, used, settings)).encode()).digest()


class KernelCache:
    """What a numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def _name(self, signature: Any) -> str:
        function, machine = self._dispatcher.py_func, self._dispatcher.targetctx.codegen().magic_tuple()
        variant = repr((str(signature), machine, numba.__version__, sys.implementation.cache_tag))
        return (
            f"{function.__module__}.{function.__name__}.{hashlib.sha256(variant.encode()).hexdigest()[:16]}"
        )

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(fingerprint(self._dispatcher) + payload).digest()

    def _stored(self, signature: Any) -> bytes | None:
        for folder in _folders()[0]:
            with suppress(OSError):
                content = (folder / self._name(signature)).read_bytes()
                if content[:_DIGEST_BYTES] == self._checksum(content[_DIGEST_BYTES:]):
                    return content[_DIGEST_BYTES:]
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        payload = self._stored(signature)
        return payload and compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        folder = _folders()[1]
        if folder is None or compiled.library.has_dynamic_globals:
            return
        payload, name = serialize.dumps(compiled._reduce()), self._name(signature)
        with suppress(OSError):
            temporary = folder / f"{name}.{os.getpid()}.tmp"
            temporary.write_bytes(self._checksum(payload) + payload)
            temporary.replace(folder / name)

    @contextmanager
    def turn(self, signature: Any) -> Iterator[None]:
        """Wait while another process compiles this kernel. Callers lock before callees, so none waits in a circle."""
        folder = _folders()[1]
        with ExitStack() as held:
            if folder and self._stored(signature) is None:
                lock = filelock.FileLock(folder / f"{self._name(signature)}.lock", LONGEST_WAIT_SECONDS)
                with suppress(OSError):  # a time-out too: compiling twice does no harm
                    held.enter_context(lock)
            yield
