"""Parses the Julia package, and prints C that compiles only if its raw layer matches the header."""

import sys
from pathlib import Path

import tree_sitter_julia
from tree_sitter import Language, Parser

C_TYPES = {"Cvoid": "void", "Cchar": "char", "Cstring": "char *", "Cdouble": "double", "Csize_t": "size_t"}


def descendants(node, kind):
    if node.type == kind:
        yield node
    for child in node.children:
        yield from descendants(child, kind)


def text(node):
    return node.text.decode()


def c_type(julia):
    if julia.startswith("Ptr{"):
        return c_type(julia[4:-1]) + " *"
    return C_TYPES.get(julia, julia if julia.startswith("we_") else julia.lower() + "_t")


def calls(root):
    for call in descendants(root, "call_expression"):
        yield text(call.named_children[0]), call.named_children[1].named_children


parser = Parser(Language(tree_sitter_julia.language()))
roots = {path.name: parser.parse(path.read_bytes()).root_node for path in Path(sys.argv[1]).rglob("*.jl")}
for name, root in roots.items():
    assert not root.has_error, f"{name} does not parse"
raw = roots["raw.jl"]

# Julia's types do not say const.
print("#include <stddef.h>\n#include <stdint.h>\n#define const\n#include <walkenum.h>")
known = {}
for constant in descendants(raw, "const_statement"):
    _, name, _, value = text(constant).split()
    known[name] = None
    value = value.replace("typemax(UInt", "UINT").replace(")", "_MAX")
    print(f'_Static_assert({name} == {value}, "{name}");')
for struct in descendants(raw, "struct_definition"):
    name = text(struct.named_children[0])
    known[name] = None
    fields = [text(field).split("::") for field in descendants(struct, "typed_expression")]
    if fields:
        print(f"struct twin_{name} {{", *(f"{c_type(kind)} {field};" for field, kind in fields), "};")
        print(f'_Static_assert(sizeof({name}) == sizeof(struct twin_{name}), "{name}");')
    for field, kind in fields:
        print(f'_Static_assert(offsetof({name}, {field}) == offsetof(struct twin_{name}, {field}), "{field}");')
        print(f'_Static_assert(_Generic((({name} *)0)->{field}, {c_type(kind)}: 1), "{field}");')
for function in descendants(raw, "function_definition"):
    (name, parameters), (_, (symbol, result, types, *passed)) = calls(function)
    assert text(symbol) == f"(:{name}, libwalkenum)" and list(map(text, passed)) == list(map(text, parameters))
    assert len(types.named_children) == len(passed)
    known[name] = len(passed)
    arguments = ", ".join(c_type(text(kind)) for kind in types.named_children) or "void"
    print(f"{c_type(text(result))} (*twin_{name})({arguments}) = {name};")

for root in roots.values():
    for use in map(text, descendants(root, "field_expression")):
        assert not use.startswith("Raw.") or use[4:] in known, f"{use} does not exist"
    for callee, arguments in calls(root):
        assert not callee.startswith("Raw.") or known[callee[4:]] == len(arguments), f"{callee} has wrong arguments"
