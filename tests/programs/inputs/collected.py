"""What a garbage-collected caller does: loads the library late, and frees in any order on any thread."""

import ctypes
import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from ctypes import byref, c_double, c_size_t, c_uint32, c_uint64, c_void_p

library = ctypes.CDLL(f"{sys.argv[1]}/libwalkenum.{'dylib' if sys.platform == 'darwin' else 'so'}")
library.we_last_error.restype = ctypes.c_char_p


def create(name, *arguments):
    handle = c_void_p()
    assert getattr(library, name)(*arguments, byref(handle)) == 0, library.we_last_error()
    return handle


def make_handles():
    graph = create("we_graph_avoiding", 2, (c_uint32 * 2)(1, 1), byref(c_size_t(2)), c_size_t(1))
    index = create("we_preprocess", graph)
    walks = create("we_walks_new", index, None, c_size_t(0), c_uint64(90), c_uint64(90))
    rules = create("we_rules_new", 2)
    stackings = create("we_stackings_new", rules, 12, 0, c_double(0))
    return {"graph": graph, "index": index, "walks": walks, "rules": rules, "stackings": stackings}


def use(handles):
    if "walks" in handles:
        count = c_uint64()
        assert library.we_next(handles["walks"], None) == 0
        assert library.we_count(handles["walks"], byref(count), c_size_t(1), None) == 0
        assert count.value == 7540113804746346429
    if "stackings" in handles:
        assert library.we_stackings_next(handles["stackings"], None, None) == 0


def fail_alone(vertex):
    assert library.we_longest_walk(shared["index"], vertex, byref(c_uint64())) == -1
    return f"vertex is {vertex},".encode() in library.we_last_error()


with ThreadPoolExecutor(8) as threads:
    for order in itertools.permutations(["graph", "index", "walks", "rules", "stackings"]):
        handles = threads.submit(make_handles).result()
        for kind in order:
            threads.submit(getattr(library, f"we_{kind}_free"), handles.pop(kind)).result()
            use(handles)
    shared = make_handles()
    assert all(threads.map(fail_alone, range(10, 3000)))
assert library.we_last_error() == b""
print("passed")
