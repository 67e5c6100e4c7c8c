/* Preprocessing time beside a breadth-first search, and its peak memory. Needs glibc. */
#include "bench.h"

#include <malloc.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t), __libc_free(void *);

/* These stand in for the C library's functions, so they see the library's allocations. */
static volatile long long held, peak;

static void *counted(void *block) {
  held += (long long)malloc_usable_size(block);
  if (held > peak) peak = held;
  return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }

void *realloc(void *block, size_t size) {
  held -= (long long)malloc_usable_size(block);
  return counted(__libc_realloc(block, size));
}

void free(void *block) {
  held -= (long long)malloc_usable_size(block);
  __libc_free(block);
}

/* Only the search is timed: its arrays are ready, and their pages are mapped. */
static double breadth_first(edge_list edges) {
  uint32_t count = edges.vertices, *offsets = calloc(count + 1, 4), *queue = calloc(count, 4), *depths = calloc(count, 4);
  for (uint32_t edge = 0; edge < edges.count; edge++) offsets[edges.from[edge] + 1]++;
  for (uint32_t vertex = 0; vertex < count; vertex++) offsets[vertex + 1] += offsets[vertex];
  double best = INFINITY;
  for (int repeat = 0; repeat < 5; repeat++) {
    double began = seconds();
    memset(depths, 0, 4 * (size_t)count);
    uint32_t head = 0, tail = 0;
    for (uint32_t root = 0; root < count; root++) {
      if (!depths[root]) depths[queue[tail++] = root] = 1;
      for (; head < tail; head++)
        for (uint32_t vertex = queue[head], edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++)
          if (!depths[edges.to[edge]]) depths[queue[tail++] = edges.to[edge]] = depths[vertex] + 1;
    }
    REQUIRE(tail == count);
    best = fmin(best, seconds() - began);
  }
  free(offsets);
  free(queue);
  free(depths);
  return best;
}

static void report(uint32_t vertices, uint32_t least, uint32_t most) {
  edge_list edges = random_graph(first_seed(), vertices, least, most);
  we_graph *graph = to_graph(edges);
  double best = INFINITY, search = breadth_first(edges);
  long long before = peak = held, kept = 0;
  for (int repeat = 0; repeat < 5; repeat++) {
    we_index *index;
    double began = seconds();
    OK(we_preprocess(graph, &index));
    best = fmin(best, seconds() - began);
    kept = held - before;
    we_index_free(index);
  }
  printf("%u to %u %10u %9.1f %9.1f %7.1f %11.1f %11.1f\n", least, most, edges.count, 1e9 * best / edges.count,
         1e9 * search / edges.count, best / search, (double)(peak - before) / edges.count, (double)kept / edges.count);
  we_graph_free(graph);
  free_edges(edges);
}

static void one_factor(void) {
  size_t length = 1000000;
  uint32_t *letters = malloc(4 * length);
  uint64_t seed = first_seed();
  for (size_t at = 0; at < length; at++) letters[at] = below(&seed, 3) * 400000000;
  we_graph *graph;
  we_index *index;
  double began = seconds();
  OK(we_graph_avoiding(1000000000, letters, &length, 1, &graph));
  OK(we_preprocess(graph, &index));
  printf("One factor of 10^6 letters over an alphabet of 10^9: %.2f s\n", seconds() - began);
}

int main(void) {
  puts("Per edge:\ndegree      edges        ns    BFS ns   ratio  peak bytes  kept bytes");
  for (uint32_t spread = 2; spread <= 4; spread += 2)
    for (uint32_t vertices = 250000; vertices <= 2500000; vertices *= 10) report(vertices, 4 - spread, 4 + spread);
  one_factor();
}
