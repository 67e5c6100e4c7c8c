/* Prints the walks of a small graph, then times the three ways of taking walks. */
#include <inttypes.h>
#include <time.h>

#include "check.h"

enum { BATCH = 1024 };

static we_index *preprocess(we_graph *graph) {
  we_index *index;
  check(we_preprocess(graph, &index));
  we_graph_free(graph);
  return index;
}

static void print_walks(void) {
  const uint32_t from[] = {0, 0, 0, 1, 2, 2, 3}, to[] = {1, 2, 3, 4, 0, 2, 1}, start = 0;
  we_graph *graph;
  check(we_graph_new(5, &graph));
  check(we_graph_add_edges(graph, from, to, NULL, 7));
  we_index *index = preprocess(graph);

  we_walks *walks;
  we_step step;
  uint32_t path[4];
  puts("The walks of 3 edges from vertex 0:");
  check(we_walks_new(index, &start, 1, 3, 3, &walks));
  while (check(we_next(walks, &step))) {
    /* Only what changed is written again. */
    check(we_expand(walks, WE_VERTICES, step.keep, 4 - step.keep, path + step.keep));
    printf("  %u %u %u %u  (keeps %" PRIu64 ")\n", path[0], path[1], path[2], path[3], step.keep);
  }
  we_walks_free(walks);

  const uint64_t huge = UINT64_C(1000000000000000000);
  check(we_walks_new(index, &start, 1, huge, huge, &walks));
  for (int taken = 0; taken < 1000; taken++) check(we_next(walks, NULL));
  check(we_expand(walks, WE_VERTICES, huge - 3, 4, path));
  printf("The 1000th walk of 10^18 edges ends in %u %u %u %u.\n", path[0], path[1], path[2], path[3]);
  we_walks_free(walks);
  we_index_free(index);
}

static void time_walks(uint64_t length) {
  static we_step steps[BATCH];
  static uint8_t rows[BATCH * 16];
  const char *calls[] = {"we_next", "we_next_steps", "we_next_rows"};
  const uint32_t factor[] = {0, 0, 0, 0};
  const size_t factor_length = 4;
  we_graph *graph;
  check(we_graph_avoiding(4, factor, &factor_length, 1, &graph));
  we_index *index = preprocess(graph);

  printf("DNA words of length %" PRIu64 " without AAAA:\n", length);
  for (int call = 0; call < 3; call++) {
    we_walks *walks;
    uint64_t count = 0, row_length;
    size_t written;
    clock_t began = clock();
    check(we_walks_new(index, NULL, 0, length, length, &walks));
    while (call == 0 && check(we_next(walks, steps))) count++;
    while (call == 1 && check(we_next_steps(walks, steps, BATCH, &written))) count += written;
    while (call == 2 && check(we_next_rows(walks, WE_LABELS, 1, rows, sizeof rows, &written, &row_length))) count += written;
    double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    printf("  %-13s %" PRIu64 " words, %.2f ns each\n", calls[call], count, 1e9 * seconds / (double)count);
    we_walks_free(walks);
  }
  we_index_free(index);
}

/* Takes the length of the timed words. */
int main(int count, char **arguments) {
  print_walks();
  time_walks(count > 1 ? strtoull(arguments[1], NULL, 10) : 14);
}
