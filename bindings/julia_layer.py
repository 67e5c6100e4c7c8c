"""Writes the raw layer of the Julia package: a ccall for each function."""

from header import Header, Variable

TYPES = {
    "void": "Cvoid",
    "char": "Cchar",
    "double": "Cdouble",
    "size_t": "Csize_t",
    "int32_t": "Int32",
    "int64_t": "Int64",
    "uint8_t": "UInt8",
    "uint32_t": "UInt32",
    "uint64_t": "UInt64",
}
VALUES = {"UINT32_MAX": "typemax(UInt32)", "UINT64_MAX": "typemax(UInt64)"}


def julia_type(variable: Variable) -> str:
    if variable.base == "char" and variable.is_const:
        return "Cstring"
    return "Ptr{" * variable.stars + TYPES.get(variable.base, variable.base) + "}" * variable.stars


def render(header: Header) -> str:
    lines = ["# Generated from walkenum.h by `make header`. That header documents every name.", ""]
    lines += [f"const {name} = {VALUES.get(value, value)}" for name, value in header.constants.items()]
    lines += ["", *(f"mutable struct {name} end" for name in header.handles)]
    for name, fields in header.structs.items():
        lines += ["", f"struct {name}", *(f"    {it.name}::{julia_type(it)}" for it in fields), "end"]
    for function in header.functions:
        names = [it.name for it in function.parameters]
        types = ", ".join(map(julia_type, function.parameters)) + ("," if len(names) == 1 else "")
        call = ", ".join([f"(:{function.name}, libwalkenum)", julia_type(function.result), f"({types})", *names])
        lines += ["", f"function {function.name}({', '.join(names)})", f"    ccall({call})", "end"]
    return "\n".join(lines) + "\n"
