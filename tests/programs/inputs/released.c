/* The released interface. This compiles only while the header keeps all of it: add lines at a
 * release, and never change one. */
#include <walkenum.h>

#define HOLDS(name, condition) typedef char holds_##name[(condition) ? 1 : -1]
#define VALUE(name, value) typedef char holds_##name[(name) == (value) ? 1 : -1]
#define FIELD(type, field, kind, offset)                         \
  HOLDS(type##_##field, offsetof(type, field) == (offset));      \
  kind *type##_##field(type *whole) { return &whole->field; }

VALUE(WE_NONE, UINT32_MAX);
VALUE(WE_INFINITE, UINT64_MAX);
VALUE(WE_STEP_BRANCH, 0);
VALUE(WE_STEP_START, 1);
VALUE(WE_STEP_OTHER, 2);
VALUE(WE_ANY, UINT32_MAX);
VALUE(WE_PRIMITIVE, 1);
VALUE(WE_OPEN, 2);
VALUE(WE_OK, 0);
VALUE(WE_DONE, 1);
VALUE(WE_ERROR_ARGUMENT, -1);
VALUE(WE_ERROR_STATE, -2);
VALUE(WE_ERROR_BUFFER, -3);
VALUE(WE_ERROR_LIMIT, -4);
VALUE(WE_ERROR_MEMORY, -5);
VALUE(WE_ERROR_NOT_FOUND, -6);
VALUE(WE_ERROR_IO, -7);
VALUE(WE_ERROR_PARSE, -8);
VALUE(WE_ERROR_INTERNAL, -9);
VALUE(WE_LABELS, 0);
VALUE(WE_EDGES, 1);
VALUE(WE_VERTICES, 2);
VALUE(WE_VERTEX_NAMES, 0);
VALUE(WE_LABEL_NAMES, 1);
VALUE(WE_POSCAR, 0);
VALUE(WE_EXTXYZ, 1);

int32_t *as_we_status = (we_status *)0;
uint32_t *as_we_view = (we_view *)0;
uint32_t *as_we_names = (we_names *)0;
uint32_t *as_we_structure_format = (we_structure_format *)0;

FIELD(we_step, length, uint64_t, 0)
FIELD(we_step, keep, uint64_t, 8)
FIELD(we_step, edge, uint32_t, 16)
FIELD(we_step, label, uint32_t, 20)
FIELD(we_step, vertex, uint32_t, 24)
FIELD(we_step, kind, uint32_t, 28)
HOLDS(we_step, sizeof(we_step) == 32);

FIELD(we_stacking, energy, double, 0)
FIELD(we_stacking, multiplicity, uint64_t, 8)
FIELD(we_stacking, period, uint32_t, 16)
FIELD(we_stacking, keep, uint32_t, 20)
HOLDS(we_stacking, sizeof(we_stacking) == 24);

const char *(*released_version)(void) = we_version;
const char *(*released_last_error)(void) = we_last_error;
uint64_t (*released_memory_limit)(void) = we_memory_limit;
void (*released_set_memory_limit)(uint64_t) = we_set_memory_limit;
we_status (*released_graph_new)(uint32_t, we_graph **) = we_graph_new;
we_status (*released_graph_add_edge)(we_graph *, uint32_t, uint32_t, uint32_t) = we_graph_add_edge;
we_status (*released_graph_add_edges)(we_graph *, const uint32_t *, const uint32_t *, const uint32_t *, size_t) =
    we_graph_add_edges;
we_status (*released_graph_size)(const we_graph *, uint32_t *, uint32_t *) = we_graph_size;
void (*released_graph_free)(we_graph *) = we_graph_free;
we_status (*released_preprocess)(const we_graph *, we_index **) = we_preprocess;
we_status (*released_longest_walk)(const we_index *, uint32_t, uint64_t *) = we_longest_walk;
we_status (*released_default_walk)(const we_index *, uint32_t, we_view, uint64_t, size_t, uint32_t *) =
    we_default_walk;
void (*released_index_free)(we_index *) = we_index_free;
we_status (*released_walks_new)(const we_index *, const uint32_t *, size_t, uint64_t, uint64_t, we_walks **) =
    we_walks_new;
we_status (*released_next)(we_walks *, we_step *) = we_next;
we_status (*released_expand)(const we_walks *, we_view, uint64_t, size_t, uint32_t *) = we_expand;
we_status (*released_skip)(we_walks *, uint64_t) = we_skip;
we_status (*released_next_steps)(we_walks *, we_step *, size_t, size_t *) = we_next_steps;
we_status (*released_next_rows)(we_walks *, we_view, size_t, void *, size_t, size_t *, uint64_t *) = we_next_rows;
void (*released_walks_free)(we_walks *) = we_walks_free;
we_status (*released_graph_from_dfa)(uint32_t, uint32_t, const uint32_t *, uint32_t, const uint8_t *, we_graph **) =
    we_graph_from_dfa;
we_status (*released_graph_avoiding)(uint32_t, const uint32_t *, const size_t *, size_t, we_graph **) =
    we_graph_avoiding;
we_status (*released_walks_between)(const we_index *, const uint32_t *, size_t, const uint32_t *, size_t, uint64_t,
    uint64_t, we_walks **) = we_walks_between;
we_status (*released_count)(we_walks *, uint64_t *, size_t, size_t *) = we_count;
we_status (*released_count_between)(const we_index *, const uint32_t *, size_t, const uint32_t *, size_t, uint64_t,
    uint64_t, uint64_t *, size_t, size_t *) = we_count_between;
we_status (*released_rank)(we_walks *, uint32_t, we_view, const uint32_t *, size_t, uint64_t *, size_t, size_t *) =
    we_rank;
we_status (*released_unrank)(we_walks *, const uint64_t *, size_t, we_view, uint32_t *, size_t, size_t *) =
    we_unrank;
we_status (*released_sample)(we_walks *, uint64_t, uint64_t, we_view, uint32_t *, size_t, size_t *) = we_sample;
we_status (*released_tell)(we_walks *, uint64_t *, size_t, size_t *) = we_tell;
we_status (*released_seek)(we_walks *, const uint64_t *, size_t) = we_seek;
we_status (*released_shard)(we_walks *, uint64_t, uint64_t) = we_shard;
we_status (*released_number_format)(const uint64_t *, size_t, char *, size_t, size_t *) = we_number_format;
we_status (*released_number_parse)(const char *, uint64_t *, size_t, size_t *) = we_number_parse;
we_status (*released_rules_new)(uint32_t, we_rules **) = we_rules_new;
we_status (*released_rules_forbid)(we_rules *, const uint32_t *, size_t) = we_rules_forbid;
we_status (*released_rules_add_symmetry)(we_rules *, const uint32_t *, int32_t) = we_rules_add_symmetry;
we_status (*released_rules_add_constraint)(we_rules *, const int64_t *, int64_t, int64_t) = we_rules_add_constraint;
we_status (*released_rules_add_energy)(we_rules *, const uint32_t *, size_t, double) = we_rules_add_energy;
void (*released_rules_free)(we_rules *) = we_rules_free;
we_status (*released_stackings_new)(const we_rules *, uint32_t, uint32_t, double, we_stackings **) =
    we_stackings_new;
we_status (*released_stackings_lowest)(const we_rules *, uint32_t, uint32_t, size_t, we_stackings **) =
    we_stackings_lowest;
we_status (*released_stackings_count)(const we_rules *, uint32_t, uint32_t, uint64_t *, size_t, size_t *) =
    we_stackings_count;
we_status (*released_stackings_next)(we_stackings *, uint32_t *, we_stacking *) = we_stackings_next;
we_status (*released_stackings_skip)(we_stackings *, uint32_t) = we_stackings_skip;
we_status (*released_stackings_shard)(we_stackings *, uint64_t, uint64_t) = we_stackings_shard;
we_status (*released_stackings_resume)(we_stackings *, const uint32_t *) = we_stackings_resume;
void (*released_stackings_free)(we_stackings *) = we_stackings_free;
we_status (*released_graph_read_edges)(const char *, const char *, we_graph **) = we_graph_read_edges;
we_status (*released_graph_read_att)(const char *, const char *, we_graph **) = we_graph_read_att;
we_status (*released_graph_notes)(const we_graph *, char *, size_t, size_t *) = we_graph_notes;
we_status (*released_graph_name_count)(const we_graph *, we_names, uint32_t *) = we_graph_name_count;
we_status (*released_graph_name)(const we_graph *, we_names, uint32_t, char *, size_t, size_t *) = we_graph_name;
we_status (*released_graph_find)(const we_graph *, we_names, const char *, uint32_t *) = we_graph_find;
we_status (*released_rules_read)(const char *, const char *, we_rules **) = we_rules_read;
we_status (*released_rules_block_count)(const we_rules *, uint32_t *) = we_rules_block_count;
we_status (*released_rules_block_name)(const we_rules *, uint32_t, char *, size_t, size_t *) = we_rules_block_name;
we_status (*released_rules_find_block)(const we_rules *, const char *, uint32_t *) = we_rules_find_block;
we_status (*released_rules_structure)(const we_rules *, const uint32_t *, uint32_t, uint32_t, we_structure_format,
    char *, size_t, size_t *) = we_rules_structure;
