/* Reading edge lists, and `walkenum list` beside foma. Takes the command and a scratch folder. */
#include "bench.h"

#include <sys/stat.h>
#include <unistd.h>

static void reading(uint32_t vertices, const char *row_format) {
  edge_list edges = random_graph(first_seed(), vertices, 2, 6);
  FILE *file = fopen("edges.txt", "w");
  REQUIRE(file);
  for (uint32_t edge = 0; edge < edges.count; edge++) fprintf(file, row_format, edges.from[edge], edges.to[edge]);
  fclose(file);
  double best = INFINITY;
  for (int repeat = 0; repeat < 3; repeat++) {
    we_graph *graph;
    uint32_t vertex_count, edge_count;
    double began = seconds();
    OK(we_graph_read_edges("edges.txt", NULL, &graph));
    best = fmin(best, seconds() - began);
    OK(we_graph_size(graph, &vertex_count, &edge_count));
    REQUIRE(vertex_count == vertices && edge_count == edges.count);
    we_graph_free(graph);
  }
  printf("Reading %u edges, %s: %.2f s, %.0f ns per edge\n", edges.count,
         strchr(row_format, '"') ? "quoted CSV" : "SNAP", best, 1e9 * best / edges.count);
  free_edges(edges);
}

static double time_command(const char *command, const char *output) {
  double best = INFINITY;
  for (int repeat = 0; repeat < 3; repeat++) {
    unlink(output);
    double began = seconds();
    REQUIRE(system(command) == 0);
    best = fmin(best, seconds() - began);
  }
  return best;
}

int main(int count, char **arguments) {
  REQUIRE(count == 3 && !setenv("WALKENUM", arguments[1], 1) && !chdir(arguments[2]));
  for (uint32_t vertices = 250000; vertices <= 2500000; vertices *= 10) {
    reading(vertices, "%u\t%u\n");
    reading(vertices, "\"v%u\",\"v%u\"\r\n");
  }
  double ours = time_command("\"$WALKENUM\" list --alphabet ACGT --forbid AAAA --length 12 > ours.txt", "ours.txt");
  double foma = time_command("foma -q -e 'regex [A|C|G|T]^12 - $[A A A A];' -e 'print words > foma.txt' -s >/dev/null", "foma.txt");
  REQUIRE(system("LC_ALL=C sort foma.txt | cmp - ours.txt") == 0);
  printf("Writing the DNA words of length 12 without AAAA: %.3f s, against %.3f s for foma: %.1f times\n", ours, foma, foma / ours);
}
