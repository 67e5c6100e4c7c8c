/* Walks per second through the three calls, as ratios to the search in search.h. */
#include "bench.h"
#include "search.h"

enum { BATCH = 1024, SEEDS = 5, REPEATS = 5 };
enum method { SEARCH_STEPS, NEXT, STEPS, SEARCH_ROWS, ROWS, MEMSET, STEP_MEMSET, EMPTY_CALL, METHODS };

static const char *(*volatile empty_call)(void) = we_version;
static we_step steps[BATCH];
static uint8_t rows[BATCH * 32 + 32];

/* Runs one method over up to `most` walks and gives their number. Hashing is for untimed runs. */
static __attribute__((noinline)) uint64_t run(enum method method, const we_index *index, search *s, uint64_t most,
                                              uint64_t *hash) {
  we_walks *walks = NULL;
  if (method == NEXT || method == STEPS || method == ROWS) OK(we_walks_new(index, NULL, 0, s->length, s->length, &walks));
  rewind_search(s);
  uint64_t total = 0, length;
  for (size_t written = BATCH; written == BATCH && total < most; total += written) {
    switch (method) {
      case SEARCH_STEPS: written = fill(s, steps, NULL, BATCH, 0); break;
      case SEARCH_ROWS: written = fill(s, NULL, rows, BATCH, 1); break;
      case STEPS: we_next_steps(walks, steps, BATCH, &written); break;
      case ROWS: we_next_rows(walks, WE_LABELS, 1, rows, BATCH * s->length, &written, &length); break;
      case NEXT:
        for (written = 0; written < BATCH && we_next(walks, &steps[written]) == WE_OK;) written++;
        break;
      case MEMSET: memset(rows, (int)total, BATCH * s->length); break;
      case STEP_MEMSET: memset(steps, (int)total, sizeof steps); break;
      default:
        for (size_t call = 0; call < BATCH; call++) empty_call();
    }
    __asm__ volatile("" : : "r"(steps), "r"(rows) : "memory");
    const uint8_t *bytes = method < SEARCH_ROWS ? (uint8_t *)steps : rows;
    for (size_t at = 0; hash && at < written * (method < SEARCH_ROWS ? sizeof *steps : s->length); at++)
      *hash = *hash * 31 + bytes[at];
  }
  we_walks_free(walks);
  return total;
}

typedef struct {
  double next, steps, rows, over_memset, ns[METHODS];
  int graphs;
} summary;

static void measure(summary *worst, edge_list edges, const we_index *index, uint32_t length, uint64_t most) {
  search s = prepare_search(edges, index, length);
  int methods = length <= 32 ? METHODS : SEARCH_ROWS;
  double ns[METHODS];
  uint64_t hashes[METHODS] = {0}, walks = run(STEPS, index, &s, most, NULL);
  for (int method = 0; method < METHODS; method++) ns[method] = INFINITY;
  for (int method = 0; method < methods; method++) run(method, index, &s, most / 20, &hashes[method]);
  REQUIRE(hashes[NEXT] == hashes[SEARCH_STEPS] && hashes[STEPS] == hashes[SEARCH_STEPS] && hashes[ROWS] == hashes[SEARCH_ROWS]);
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int method = 0; method < methods; method++) {
      double began = seconds();
      uint64_t total = run(method, index, &s, walks, NULL);
      ns[method] = fmin(ns[method], 1e9 * (seconds() - began) / (double)total);
      REQUIRE(total == walks || method >= MEMSET);
    }
  if (!worst->graphs++) *worst = (summary){NAN, NAN, NAN, NAN, {0}, 1};
  worst->next = fmin(worst->next, ns[SEARCH_STEPS] / ns[NEXT]);
  worst->steps = fmin(worst->steps, ns[SEARCH_STEPS] / ns[STEPS]);
  worst->rows = fmin(worst->rows, ns[SEARCH_ROWS] / ns[ROWS]);
  worst->over_memset = fmax(worst->over_memset, ns[ROWS] / ns[MEMSET]);
  for (int method = 0; method < METHODS; method++) worst->ns[method] += ns[method];
  free_search(s);
}

/* A dash where nothing was measured. */
static void print_cell(int width, double value) {
  if (isfinite(value)) printf(" %*.2f", width, value);
  else printf(" %*s", width, "-");
}

static void report(const char *form, uint32_t size, summary worst) {
  char name[64];
  snprintf(name, sizeof name, form, size);
  printf("%-22s %6d", name, worst.graphs);
  print_cell(7, worst.next), print_cell(7, worst.steps), print_cell(7, worst.rows), print_cell(11, worst.over_memset);
  printf(" |");
  for (int method = 0; method < METHODS; method++) print_cell(7, worst.ns[method] / worst.graphs);
  puts("");
  fflush(stdout);
}

/* The first length from 16 to 24 that has a million walks, or 0. */
static uint32_t timeable_length(const we_index *index) {
  for (uint32_t length = 16; length <= 24; length++) {
    uint64_t count;
    OK(we_count_between(index, NULL, 0, NULL, 0, length, length, &count, 1, NULL));
    if (count >= 1000000) return length;
  }
  return 0;
}

static void automata(uint32_t states) {
  summary worst = {0};
  for (uint64_t seed = first_seed(); worst.graphs < SEEDS; seed++) {
    edge_list edges = random_graph(seed * 1000 + states, states, 1, 4);
    we_index *index = to_index(edges);
    if (timeable_length(index)) measure(&worst, edges, index, timeable_length(index), 10000000);
    we_index_free(index);
    free_edges(edges);
  }
  report("automata, %u states", states, worst);
}

static void large_graphs(void) {
  summary worst[5] = {{0}};
  for (uint64_t seed = first_seed(); seed < first_seed() + 3; seed++) {
    edge_list edges = random_graph(seed, 1000000, 2, 6);
    we_index *index = to_index(edges);
    for (uint32_t length = 2; length <= 4; length++) measure(&worst[length], edges, index, length, 16000000);
    we_index_free(index);
    free_edges(edges);
  }
  for (uint32_t length = 2; length <= 4; length++) report("10^6 vertices, m = %u", length, worst[length]);
}

static void rings(void) {
  summary worst = {0};
  for (uint64_t seed = first_seed(); worst.graphs < SEEDS;) {
    edge_list edges = ring_with_chord(200, 2 + below(&seed, 197));
    we_index *index = to_index(edges);
    measure(&worst, edges, index, 3500, 1000000);
    we_index_free(index);
    free_edges(edges);
  }
  report("ring of 200, m = %u", 3500, worst);
}

int main(int count, char **arguments) {
  const char *only = count > 1 ? arguments[1] : "automata large rings";
  puts("Speed over the C search on the worst graph of each kind. Then mean ns per walk: the search and the library,");
  puts("for steps and for rows, and the floors: memset of the rows, memset of the steps, and a call that does nothing.");
  puts("work                   graphs we_next   steps    rows rows/memset |  search we_next   steps  search    rows  memset  memset    call");
  const uint32_t sizes[] = {5, 20, 100, 500};
  for (size_t size = 0; size < COUNT(sizes) && strstr(only, "automata"); size++) automata(sizes[size]);
  if (strstr(only, "large")) large_graphs();
  if (strstr(only, "rings")) rings();
}
