#pragma once

#include "arguments.hpp"

/// The subcommands. Each returns the exit code, and throws std::invalid_argument for bad input.
namespace ldgbm::cli {

/// docs/command-line.md documents these.
enum ExitCode {
  success = 0,
  no_minimum = 1,
  bad_input = 2,
  file_error = 3,
  must_wait = 4,
  run_over = 5,
  outage = 6,
  signalled = 128,
};

int solve_command(const Arguments& arguments);
int minimize_command(const Arguments& arguments);
int run_command(const Arguments& arguments);
int nomad_command(const Arguments& arguments);
int init_command(const Arguments& arguments);
int ask_command(const Arguments& arguments);
int tell_command(const Arguments& arguments);
int status_command(const Arguments& arguments);
int plot_command(const Arguments& arguments);
int bench_command(const Arguments& arguments);

}  // namespace ldgbm::cli
