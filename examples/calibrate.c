/* A time-stepping simulator that calibrates itself from inside its own loop: calibrate_c FILE [RUNS]
 *
 * It fits the stiffness, damping and load of an oscillator to 40 readings in the L1 norm, which ignores the
 * four faulty ones. It stops after RUNS simulations, and the next call resumes from FILE. */
#include <ldgbm.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { PARAMETERS = 3, READINGS = 40, STEPS_PER_READING = 10 };

struct Oscillator {
  double position;
  double velocity;
};

static void advance(struct Oscillator* state, const double* p) {
  const double dt = 0.02;
  for (int step = 0; step < STEPS_PER_READING; ++step) {
    state->velocity += dt * (p[2] - p[0] * state->position - p[1] * state->velocity);
    state->position += dt * state->velocity;
  }
}

static int check(int code) {
  if (code < 0) {
    fprintf(stderr, "%s\n", ldgbm_last_error());
    exit(2);
  }
  return code;
}

int main(int count, char** arguments) {
  if (count < 2) {
    fputs("usage: calibrate_c FILE [RUNS]\n", stderr);
    return 2;
  }
  long runs_left = count > 2 ? atol(arguments[2]) : -1;

  const double truth[PARAMETERS] = {4, 0.5, 2};
  double measured[READINGS];
  struct Oscillator state = {1, 0};
  for (int k = 0; k < READINGS; ++k) {
    advance(&state, truth);
    measured[k] = state.position + (k % 10 == 9 ? 3 : 0);
  }

  double p[PARAMETERS] = {3, 1, 1};
  const double lower[PARAMETERS] = {0, 0, -INFINITY};
  ldgbm_options* options = NULL;
  ldgbm_solver* solver = NULL;
  check(ldgbm_options_create(&options));
  check(ldgbm_options_set_lower(options, lower, PARAMETERS));
  check(ldgbm_options_set_checkpoint(options, arguments[1]));
  check(ldgbm_create(p, PARAMETERS, options, &solver));
  ldgbm_options_destroy(options);

  uint64_t id = 0;
  while (runs_left-- != 0 && check(ldgbm_ask(solver, &id, p, PARAMETERS)) == LDGBM_OK) {
    double misfit = 0;
    state = (struct Oscillator){1, 0};
    for (int k = 0; k < READINGS; ++k) {
      advance(&state, p);
      misfit += fabs(state.position - measured[k]);
    }
    check(ldgbm_tell(solver, id, misfit));
  }

  double misfit = 0;
  int status = 0;
  uint64_t runs = 0;
  check(ldgbm_best(solver, &misfit, p, PARAMETERS));
  check(ldgbm_status(solver, &status));
  check(ldgbm_evaluations(solver, &runs));
  printf("%s after %lu runs: stiffness %6.4f, damping %6.4f, load %6.4f\n",
         status == LDGBM_RUNNING ? "paused" : "ended", (unsigned long)runs, p[0], p[1], p[2]);
  ldgbm_destroy(solver);
  return 0;
}
