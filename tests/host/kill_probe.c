/* kill_probe FOLDER STARTS: takes a fit further from its checkpoint through the C interface, with a history,
 * a trace and standard errors. Each evaluation waits for a line of input, and is followed by a line with the
 * count. At the end of the input it runs on without waiting. With STARTS 0 it only reads the checkpoint, and
 * prints the count. */
#include <inttypes.h>
#include <ldgbm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VARIABLES = 4, TERMS = 30, LONGEST_PATH = 1024, EXIT_BUSY = 3 };

static int check(int code) {
  if (code >= 0) return code;
  fprintf(stderr, "%s\n", ldgbm_last_error());
  exit(code == LDGBM_ERROR_BUSY ? EXIT_BUSY : 1);
}

/* The names are in UTF-8, and fit no code page of Windows. */
static const char* named(const char* folder, const char* extension) {
  static char path[LONGEST_PATH];
  snprintf(path, sizeof path, "%s/\xce\xbb \xe6\xb0\xb4.%s", folder, extension);
  return path;
}

static double peaks(const double* x, double t) {
  return x[0] / (1 + (t - x[1]) * (t - x[1])) + x[2] / (1 + (t - x[3]) * (t - x[3]));
}

static void print_count(const ldgbm_solver* solver) {
  uint64_t count = 0;
  check(ldgbm_evaluations(solver, &count));
  printf("%" PRIu64 "\n", count);
  fflush(stdout);
}

static void print_bits(const double* numbers, size_t count) {
  for (size_t k = 0; k < count; ++k) {
    uint64_t bits = 0;
    memcpy(&bits, numbers + k, sizeof bits);
    printf("%016" PRIx64 " ", bits);
  }
}

static ldgbm_solver* open_fit(const char* folder, uint64_t starts) {
  const double start[VARIABLES] = {1, 1, 1, 2};
  ldgbm_options* options = NULL;
  ldgbm_solver* solver = NULL;
  check(ldgbm_options_create(&options));
  check(ldgbm_options_set_outputs(options, "sum_of_squares", TERMS, 0, 0));
  check(ldgbm_options_set_starts(options, starts));
  check(ldgbm_options_set_uncertainty(options, 1));
  check(ldgbm_options_set_checkpoint(options, named(folder, "ldgbm")));
  check(ldgbm_options_set_history(options, named(folder, "csv")));
  check(ldgbm_options_set_trace(options, named(folder, "trace")));
  const int code = ldgbm_create(start, VARIABLES, options, &solver);
  ldgbm_options_destroy(options);
  check(code);
  return solver;
}

static void fit(ldgbm_solver* solver) {
  const double truth[VARIABLES] = {3, 2, 5, 7};
  double x[VARIABLES];
  uint64_t id = 0;
  while (check(ldgbm_ask(solver, &id, x, VARIABLES)) == LDGBM_OK) {
    for (int letter = 0; letter != '\n' && letter != EOF;) letter = getchar();
    double residuals[TERMS];
    for (int k = 0; k < TERMS; ++k)
      residuals[k] = peaks(x, k / 3.0) - peaks(truth, k / 3.0) + (k * 7 % 5 - 2) / 50.0;
    check(ldgbm_tell_outputs(solver, id, residuals, TERMS));
    print_count(solver);
  }

  double value = 0;
  double errors[VARIABLES];
  const char* message = NULL;
  check(ldgbm_best(solver, &value, x, VARIABLES));
  check(ldgbm_standard_errors(solver, errors, VARIABLES));
  check(ldgbm_message(solver, &message));
  print_bits(x, VARIABLES);
  print_bits(errors, VARIABLES);
  puts(message);
}

int main(int count, char** arguments) {
  if (count != 3) {
    fputs("usage: kill_probe FOLDER STARTS\n", stderr);
    return 2;
  }
  const uint64_t starts = strtoull(arguments[2], NULL, 10);
  ldgbm_solver* solver = NULL;
  if (starts == 0) {
    check(ldgbm_load(named(arguments[1], "ldgbm"), &solver));
    print_count(solver);
  } else {
    solver = open_fit(arguments[1], starts);
    fit(solver);
  }
  ldgbm_destroy(solver);
  return 0;
}
