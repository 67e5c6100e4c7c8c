/* Rank and unrank beside a table of GMP integers, the method of libfte, on DNA words with no run of
 * four and no EcoRI or BamHI site. */
#include "bench.h"

#include <gmp.h>

enum { LETTERS = 4, MOST_STATES = 64, WORDS = 512, DEAD = -1 };

static const char *factors[] = {"0000", "1111", "2222", "3333", "200331", "220311"};
static char prefixes[MOST_STATES][8];
static int next[MOST_STATES][LETTERS], states = 1;
static mpz_t *table; /* by length, then state */

/* A state is the longest suffix read that begins a factor. */
static int state_after(const char *text) {
  for (const char *suffix = text; *suffix; suffix++)
    for (size_t at = 0; at < COUNT(factors); at++)
      if (!strcmp(suffix, factors[at])) return DEAD;
  for (; *text; text++)
    for (size_t at = 0; at < COUNT(factors); at++) {
      if (strncmp(text, factors[at], strlen(text))) continue;
      int state = 0;
      while (state < states && strcmp(prefixes[state], text)) state++;
      if (state == states) strcpy(prefixes[states++], text);
      return state;
    }
  return 0;
}

static void build_table(size_t length) {
  for (int state = 0; state < states; state++)
    for (int letter = 0; letter < LETTERS; letter++) {
      char text[16];
      snprintf(text, sizeof text, "%.7s%c", prefixes[state], '0' + letter);
      next[state][letter] = state_after(text);
    }
  table = malloc((length + 1) * states * sizeof *table);
  for (size_t left = 0; left <= length; left++)
    for (int state = 0; state < states; state++) {
      mpz_ptr count = table[left * states + state];
      mpz_init_set_ui(count, left == 0);
      for (int letter = 0; left && letter < LETTERS; letter++)
        if (next[state][letter] != DEAD) mpz_add(count, count, table[(left - 1) * states + next[state][letter]]);
    }
}

static void table_rank(const uint32_t *word, size_t length, mpz_t rank) {
  mpz_set_ui(rank, 0);
  for (size_t at = 0, state = 0; at < length; state = next[state][word[at++]]) {
    mpz_t *row = table + (length - at - 1) * states;
    for (uint32_t letter = 0; letter < word[at]; letter++)
      if (next[state][letter] != DEAD) mpz_add(rank, rank, row[next[state][letter]]);
  }
}

static void table_unrank(mpz_t rest, size_t length, uint32_t *word) {
  for (size_t at = 0, state = 0; at < length; state = next[state][word[at++]]) {
    mpz_t *row = table + (length - at - 1) * states;
    for (word[at] = 0;; word[at]++) {
      if (next[state][word[at]] == DEAD) continue;
      if (mpz_cmp(rest, row[next[state][word[at]]]) < 0) break;
      mpz_sub(rest, rest, row[next[state][word[at]]]);
    }
  }
}

static void report(const we_index *index, size_t length) {
  we_walks *walks;
  size_t limbs = (length + 31) / 32, items, count = WORDS * 2048 / length;
  uint32_t *words = calloc(count * length, 4), *word = calloc(length, 4);
  uint64_t *ranks = calloc(count * limbs, 8);
  mpz_t *numbers = malloc(count * sizeof *numbers), scratch;
  mpz_init(scratch);
  OK(we_walks_new(index, NULL, 0, length, length, &walks));
  for (size_t at = 0; at < count; at++) {
    OK(we_sample(walks, first_seed(), at, WE_LABELS, words + at * length, length, &items));
    mpz_init(numbers[at]);
  }
  double best[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
  for (int repeat = 0; repeat < 7; repeat++)
    for (int method = 0; method < 4; method++) {
      double began = seconds();
      for (size_t at = 0; at < count; at++) {
        const uint32_t *sample = words + at * length;
        if (method == 0) OK(we_rank(walks, WE_NONE, WE_LABELS, sample, length, ranks + at * limbs, limbs, NULL));
        if (method == 1) table_rank(sample, length, numbers[at]);
        if (method == 2) OK(we_unrank(walks, ranks + at * limbs, limbs, WE_LABELS, word, length, &items));
        if (method == 3) mpz_set(scratch, numbers[at]), table_unrank(scratch, length, word);
        REQUIRE(method < 2 || !memcmp(word, sample, 4 * length));
      }
      best[method] = fmin(best[method], (seconds() - began) / (double)count);
    }
  for (size_t at = 0; at < count; at++) {
    mpz_import(scratch, limbs, -1, 8, 0, 0, ranks + at * limbs);
    REQUIRE(!mpz_cmp(scratch, numbers[at]));
  }
  printf("%6zu %10.0f %9.2f %10.0f %9.2f\n", length, 1 / best[0], best[1] / best[0], 1 / best[2], best[3] / best[2]);
  we_walks_free(walks);
}

int main(void) {
  uint32_t letters[64];
  size_t lengths[COUNT(factors)], used = 0;
  for (size_t at = 0; at < COUNT(factors); at++) {
    lengths[at] = strlen(factors[at]);
    for (const char *letter = factors[at]; *letter; letter++) letters[used++] = *letter - '0';
  }
  we_graph *graph;
  we_index *index;
  OK(we_graph_avoiding(LETTERS, letters, lengths, COUNT(factors), &graph));
  OK(we_preprocess(graph, &index));
  build_table(2048);
  puts("length    ranks/s  over GMP  unranks/s  over GMP");
  for (size_t length = 32; length <= 2048; length *= 8) report(index, length);
}
