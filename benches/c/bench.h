/* What the benchmarks share: a clock, seeded graphs, and a check on every call. */
#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <walkenum.h>

#define REQUIRE(holds)                                                                       \
  do {                                                                                       \
    if (!(holds)) {                                                                          \
      fprintf(stderr, "%s:%d: %s fails. %s\n", __FILE__, __LINE__, #holds, we_last_error()); \
      exit(1);                                                                               \
    }                                                                                        \
  } while (0)
#define OK(call) REQUIRE((call) == WE_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* WALKENUM_SEED picks other graphs. */
static inline uint64_t first_seed(void) {
  const char *seed = getenv("WALKENUM_SEED");
  return seed ? strtoull(seed, NULL, 10) : 1;
}

/* SplitMix64. */
static inline uint32_t below(uint64_t *state, uint32_t bound) {
  uint64_t value = *state += 0x9E3779B97F4A7C15u;
  value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9u;
  value = (value ^ value >> 27) * 0x94D049BB133111EBu;
  return (uint32_t)((value ^ value >> 31) % bound);
}

/* Sorted by source. */
typedef struct {
  uint32_t vertices, count, *from, *to, *labels;
} edge_list;

static inline edge_list room_for(uint32_t vertices, size_t most) {
  return (edge_list){vertices, 0, malloc(4 * most), malloc(4 * most), malloc(4 * most)};
}

static inline void append(edge_list *edges, uint32_t from, uint32_t to, uint32_t label) {
  edges->from[edges->count] = from;
  edges->to[edges->count] = to;
  edges->labels[edges->count++] = label;
}

static inline void free_edges(edge_list edges) {
  free(edges.from);
  free(edges.to);
  free(edges.labels);
}

/* The edges out of a vertex have the labels 0, 1, ..., so this is also an automaton. */
static inline edge_list random_graph(uint64_t seed, uint32_t vertices, uint32_t least, uint32_t most) {
  edge_list edges = room_for(vertices, (size_t)vertices * most);
  for (uint32_t from = 0; from < vertices; from++)
    for (uint32_t label = 0, degree = least + below(&seed, most - least + 1); label < degree; label++)
      append(&edges, from, below(&seed, vertices), label);
  return edges;
}

/* The chord leads from vertex 0 to `chord_end`. */
static inline edge_list ring_with_chord(uint32_t vertices, uint32_t chord_end) {
  edge_list edges = room_for(vertices, vertices + 1);
  append(&edges, 0, chord_end, 1);
  for (uint32_t from = 0; from < vertices; from++) append(&edges, from, (from + 1) % vertices, 0);
  return edges;
}

static inline we_graph *to_graph(edge_list edges) {
  we_graph *graph;
  OK(we_graph_new(edges.vertices, &graph));
  OK(we_graph_add_edges(graph, edges.from, edges.to, edges.labels, edges.count));
  return graph;
}

static inline we_index *to_index(edge_list edges) {
  we_graph *graph = to_graph(edges);
  we_index *index;
  OK(we_preprocess(graph, &index));
  we_graph_free(graph);
  return index;
}
