/* The slowest single call. Each call counts with its best of five runs, which removes noise. */
#include "bench.h"
#include "search.h"

enum { RUNS = 5 };

/* In microseconds, over the first `calls`: of `s` if given, or else of we_next. */
static double slowest(const we_index *index, search *s, uint64_t length, size_t calls) {
  double *best = malloc(calls * sizeof *best), worst = 0;
  for (int run = 0; run < RUNS; run++) {
    we_walks *walks;
    we_step step;
    OK(we_walks_new(index, NULL, 0, length, length, &walks));
    if (s) rewind_search(s);
    for (size_t call = 0; call < calls; call++) {
      double began = seconds();
      REQUIRE(s ? fill(s, &step, NULL, 1, 0) == 1 : we_next(walks, &step) == WE_OK);
      double took = seconds() - began;
      best[call] = run ? fmin(best[call], took) : took;
    }
    we_walks_free(walks);
  }
  for (size_t call = 0; call < calls; call++) worst = fmax(worst, best[call]);
  free(best);
  return 1e6 * worst;
}

/* A spine whose side exits get shorter with depth: the case that needs the queue. */
static edge_list comb(uint32_t spine) {
  edge_list edges = room_for(3 * spine + 1, 4 * (size_t)spine);
  for (uint32_t from = 0; from < 3 * spine; from++) {
    append(&edges, from, from + 1 == spine ? from : from + 1, 0);
    if (from < spine) append(&edges, from, spine + 2 * from, 1);
  }
  return edges;
}

static void report(const char *name, edge_list edges, uint64_t length) {
  we_index *index = to_index(edges);
  printf("%-46s %20llu %8.2f\n", name, (unsigned long long)length, slowest(index, NULL, length, 2000000));
  we_index_free(index);
  free_edges(edges);
}

int main(void) {
  const uint64_t huge = 1000000000000000000u;
  printf("%-46s %20s %8s\n", "Slowest of 2 million calls of we_next", "m", "µs");
  report("3 million vertices, 2 to 6 edges each", random_graph(first_seed(), 3000000, 2, 6), 4);
  report("3 million vertices, 0 to 3 edges each", random_graph(first_seed(), 3000000, 0, 3), 1000);
  report("3 million vertices, 0 to 3 edges each", random_graph(first_seed(), 3000000, 0, 3), huge);
  report("comb of 3 million vertices", comb(1000000), 1000000);
  report("ring of 3 million vertices with a chord", ring_with_chord(3000000, 1000), huge);
  report("ring of 200 vertices with a chord", ring_with_chord(200, 70), huge);

  puts("\nSlowest of 10,000 calls on a random automaton of 100 states, in µs\nm,we_next,search");
  edge_list edges = random_graph(first_seed(), 100, 1, 4);
  we_index *index = to_index(edges);
  for (uint64_t length = 10; length <= huge; length *= 10) {
    printf("%llu,%.3f,", (unsigned long long)length, slowest(index, NULL, length, 10000));
    if (length <= 10000000) {
      search s = prepare_search(edges, index, (uint32_t)length);
      printf("%.3f", slowest(index, &s, length, 10000));
      free_search(s);
    }
    puts("");
  }
}
