"""The header as typed Python functions, which return their outputs and raise their errors."""

from header import Function, Header, Kind, Parameter

PREAMBLE = '''"""Generated from include/paralift.h by `python bindings/generate`. Do not edit."""

import ctypes
from array import array
from collections.abc import Collection
from typing import Literal, SupportsFloat, SupportsIndex

from . import _ffi
'''


def module(header: Header) -> str:
    parts = [PREAMBLE]
    for name, constants in header.choices.items():
        if name == "status":
            parts.append(f"_ffi.STATUS.update({constants})\n")
        else:
            parts.append(f"{camel(name)} = Literal{list(constants.values())}")
            parts.append(f"{name.upper()}: dict[int, {camel(name)}] = {constants}\n")
    for name in header.handles:
        if name != "error":
            free = f"_ffi.destructor('paralift_{name}_free')" if name in header.freed else "None"
            parts.append(f"class {camel(name)}(_ffi.Handle):\n    free = {free}\n")
    return "\n".join(parts + [function(entry) for entry in header.functions])


def function(entry: Function) -> str:
    inputs, outputs = entry.visible(outputs=False), entry.visible(outputs=True)
    types = [annotation(p) for p in outputs] or ["None"]
    result = types[0] if len(types) == 1 else f"tuple[{', '.join(types)}]"
    signature = ", ".join(f"{p.name}: {annotation(p)}" for p in inputs if p.kind != Kind.USER_DATA)
    lines = [f"def {entry.name}({signature}) -> {result}:"]
    lines += [f"{p.name} = {slot(p)}()" for p in entry.parameters if p.is_output]
    arguments = ", ".join(argument(p) for p in entry.parameters)
    lines.append(f"_ffi.call('paralift_{entry.name}', {arguments})")
    if outputs:
        lines.append("return " + ", ".join(value(p) for p in outputs))
    return "\n    ".join(lines) + "\n"


def camel(name: str) -> str:
    return name.title().replace("_", "")


def ctype(p: Parameter) -> str:
    return "ctypes.c_" + (p.base if p.base == "size_t" else p.base.removesuffix("_t"))


def annotation(p: Parameter) -> str:
    numbers = ("float", "int") if p.is_output else ("SupportsFloat", "SupportsIndex")
    element = {"bool": "bool", "double": numbers[0], "char": "str"}.get(p.base, numbers[1])
    match p.kind:
        case Kind.HANDLE | Kind.CHOICE:
            return camel(p.base)
        case Kind.CALLBACK:
            return "_ffi.Callback | None"
        case Kind.TEXT if p.name == "path":
            return "_ffi.FilePath"
        case Kind.ARRAY if p.base == "void":
            return "bytes"
        case Kind.ARRAY if p.is_output and p.base != "char":
            return f"'array[{'float' if p.base == 'double' else 'int'}]'"
        case Kind.ARRAY:
            return f"{'list' if p.is_output else 'Collection'}[{element}]"
    return element


def slot(p: Parameter) -> str:
    """The type that receives an output."""
    match p.kind:
        case Kind.HANDLE:
            return camel(p.base)
        case Kind.CHOICE:
            return "ctypes.c_int32"
        case Kind.TEXT | Kind.ARRAY:
            return "_ffi.Block"
    return ctype(p)


def argument(p: Parameter) -> str:
    named = f"{p.name}, '{p.name}'"
    match p.kind:
        case _ if p.is_output:
            return f"ctypes.byref({p.name})"
        case Kind.HANDLE:
            return f"_ffi.handle({p.name}, {camel(p.base)})"
        case Kind.CHOICE:
            return f"_ffi.choice({named}, {p.base.upper()})"
        case Kind.TEXT:
            return f"_ffi.{'path' if p.name == 'path' else 'text'}({named})"
        case Kind.ARRAY if p.base in ("char", "void"):
            return f"_ffi.{'texts' if p.base == 'char' else 'buffer'}({named})"
        case Kind.ARRAY:
            return f"_ffi.numbers({named}, {ctype(p)})"
        case Kind.LENGTH:
            lengths = (f"len({a.name})" + " - 1" * a.has_extra_entry for a in p.arrays)
            return f"_ffi.length({', '.join(lengths)})"
        case Kind.CALLBACK:
            return p.name
        case Kind.USER_DATA:
            return "None"
        case _ if p.base in ("bool", "double"):
            return f"_ffi.{'truth' if p.base == 'bool' else 'real'}({named})"
    return f"_ffi.integer({named}, {ctype(p)})"


def value(p: Parameter) -> str:
    length = f"{p.length}.value" + " + 1" * p.has_extra_entry
    match p.kind:
        case Kind.HANDLE:
            return p.name
        case Kind.CHOICE:
            return f"{p.base.upper()}[{p.name}.value]"
        case Kind.TEXT:
            return f"{p.name}.text()"
        case Kind.ARRAY if p.base == "char":
            return f"{p.name}.texts({length})"
        case Kind.ARRAY if p.base == "void":
            return f"{p.name}.content({length})"
        case Kind.ARRAY:
            return f"{p.name}.numbers({ctype(p)}, {length})"
    return f"{p.name}.value"
