#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(mpi_suite, Sandbox)

// mpirun refuses root, and another user may be unable to reach the build folder, so the programs are copied.
const std::string preamble = R"sh(
cp "$(which cluster)" "$(which mpi_probe)" . && chmod 777 .
launch=(env HOME="$PWD" TMPDIR="$PWD" mpirun --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo)
if ((EUID == 0)); then launch=(setpriv --reuid=65534 --regid=65534 --clear-groups "${launch[@]}"); fi
)sh";

BOOST_AUTO_TEST_CASE(a_killed_job_resumes_on_another_number_of_ranks_to_the_same_result) {
  const Outcome whole = shell(preamble + R"("${launch[@]}" -n 3 ./cluster whole.ldgbm)");
  BOOST_TEST(mentions(whole.output + whole.errors, "converged"));
  const Outcome killed = shell(preamble + R"sh(
"${launch[@]}" -n 3 ./cluster run.ldgbm >/dev/null 2>&1 &
await 'ldgbm status run.ldgbm 2>/dev/null | grep -q "^evaluations *[0-9][0-9][0-9]"'
ranks=$(pgrep -P $!)
kill -9 $! $ranks
await 'flock -n run.ldgbm.lock true'
ldgbm status run.ldgbm)sh");
  BOOST_TEST(mentions(killed.output + killed.errors, "running"));
  BOOST_TEST(shell(preamble + R"("${launch[@]}" -n 4 ./cluster run.ldgbm)").output == whole.output);
  BOOST_TEST(shell(preamble + R"("${launch[@]}" -n 1 ./cluster)").output == whole.output);
}

BOOST_AUTO_TEST_CASE(an_exception_on_one_rank_reaches_all_with_the_run_intact) {
  BOOST_TEST(shell(preamble + R"("${launch[@]}" -n 3 ./mpi_probe | sort)").output ==
             "no licence, same\nthe parallel run failed: no licence, same\nthe parallel run failed: no "
             "licence, same\n");
}

BOOST_AUTO_TEST_CASE(it_starts_no_thread_sleeps_when_idle_and_reports_errors) {
  for (const int ranks : {1, 3}) {
    const Outcome probe =
        shell(concat(preamble, R"("${launch[@]}" -n )", ranks, " ./mpi_probe manners | sort -u"));
    BOOST_TEST(
        probe.output ==
        "0 new threads; slept; the communicator is MPI_COMM_NULL; MPI_Comm_dup failed; minimize_mpi was "
        "called after MPI_Finalize\n");
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test
