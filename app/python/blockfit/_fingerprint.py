"""What a function's values depend on, so that logged runs never answer for a function that has changed."""

from __future__ import annotations

import functools
import hashlib
import inspect
import pickle
import site
import sys
import sysconfig
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

_DEEPEST = 12
_MOST_KEYS = 100
_LIBRARY_FOLDERS = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def name_of(function: Callable[..., Any]) -> str:
    """Its module and its name, or those of its class."""
    while isinstance(function, functools.partial):
        function = function.func
    named = function if hasattr(function, "__qualname__") else type(function)
    return f"{getattr(named, '__module__', '')}.{named.__qualname__}"


def fingerprint(function: Callable[..., Any]) -> dict[str, str]:
    """A digest of its code, and one of each value and function that it can reach by name.

    They are apart, so that the core can leave out what the calls themselves change, such as a counter or a cache.
    """
    parts: dict[str, str] = {}
    entered: set[int] = set()

    def visit(name: str, value: Any, names_used: frozenset[str], depth: int) -> None:
        members = None if depth == _DEEPEST else _members(value, names_used)
        parts[name] = _digest(value if members is None else _outline(value))
        if members is None or (id(value) in entered and not isinstance(value, ModuleType)):
            return
        entered.add(id(value))
        if isinstance(value, FunctionType):
            names_used = frozenset(_names_in(value.__code__))
        for key, member in members.items():
            if member is not value:
                visit(f"{name}.{key}" if depth else key, member, names_used - {key}, depth + 1)

    visit("its code", function, frozenset(), 0)
    return parts


def _is_library(module_name: str | None) -> bool:
    """Installed code is known by its version alone."""
    if module_name in sys.builtin_module_names:
        return True
    file = getattr(sys.modules.get(module_name or ""), "__file__", None)
    return module_name != "__main__" and isinstance(file, str) and file.startswith(_LIBRARY_FOLDERS)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _members(value: Any, names_used: frozenset[str]) -> dict[str, Any] | None:
    """None for a value that is taken whole."""
    if isinstance(value, FunctionType):
        return _reached_by(value)
    if isinstance(value, MethodType):
        return {"self": value.__self__, value.__name__: value.__func__}
    if isinstance(value, functools.partial):
        return {"func": value.func, "args": value.args, "keywords": value.keywords}
    if isinstance(value, ModuleType):
        own = {} if _is_library(value.__name__) else vars(value)
        return {name: own[name] for name in sorted(names_used & own.keys())}
    if isinstance(value, type):
        classes = [each for each in reversed(value.__mro__) if not _is_library(each.__module__)]
        return {key: member for each in classes for key, member in vars(each).items() if key != "__slotnames__"}
    if isinstance(value, property):
        return {"getter": value.fget}
    if isinstance(value, dict):
        return dict(value) if len(value) <= _MOST_KEYS and all(isinstance(key, str) for key in value) else None
    if isinstance(value, (list, tuple)):
        holds_code = len(value) <= _MOST_KEYS and any(map(callable, value))
        return {str(place): item for place, item in enumerate(value)} if holds_code else None
    attributes = inspect.getattr_static(value, "__dict__", None) and getattr(value, "__dict__", None)
    if attributes is not None and not _is_library(type(value).__module__):
        return {**attributes, "class": type(value)}
    wrapped = getattr(value, "__wrapped__", None) or getattr(value, "pyfunc", None) if callable(value) else None
    return None if wrapped is None else {"wrapped": wrapped}


def _reached_by(function: FunctionType) -> dict[str, Any]:
    code = function.__code__
    names = [] if _is_library(function.__globals__.get("__name__")) else sorted(set(_names_in(code)))
    members = {name: function.__globals__[name] for name in names if name in function.__globals__}
    members |= zip(code.co_varnames[: code.co_argcount][::-1], (function.__defaults__ or ())[::-1], strict=False)
    members |= function.__kwdefaults__ or {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            members[name] = cell.cell_contents
        except ValueError:  # not yet assigned
            continue
    return members


def _outline(value: Any) -> Any:
    """What a value with members is besides those. Code is the same wherever it stands in its file."""
    if isinstance(value, FunctionType):
        return _outline(value.__code__)
    if isinstance(value, CodeType):
        constants = [_outline(each) if isinstance(each, CodeType) else _digest(each) for each in value.co_consts]
        return value.co_code, value.co_names, constants
    if isinstance(value, ModuleType):
        if _is_library(value.__name__):
            return value.__name__, str(vars(value).get("__version__"))
        file = Path(vars(value).get("__file__") or "")
        return file.read_bytes() if file.suffix in (".so", ".pyd") and file.is_file() else value.__name__
    return (value if isinstance(value, type) else type(value)).__qualname__


class _Hasher:
    def __init__(self) -> None:
        self.state = hashlib.blake2b(digest_size=8)

    def write(self, data: bytes) -> None:
        self.state.update(data)


def _digest(value: Any) -> str:
    hasher = _Hasher()
    pickler = pickle.Pickler(hasher, protocol=4)
    pickler.fast = True  # or equal values would differ by which of their parts are one object
    try:
        pickler.dump(sorted(map(repr, value)) if isinstance(value, (set, frozenset)) else value)
    except Exception:  # a lock, an open file, a cycle: only a run beside a logged one can tell of those
        return type(value).__qualname__
    return hasher.state.hexdigest()
