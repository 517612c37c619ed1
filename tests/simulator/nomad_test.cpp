#include "fuzz/targets.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(nomad_suite)

using simulator::NomadProblem;

const std::string head = "DIMENSION 3\nBB_EXE \"$python3 model.py $-q\"\nBB_OUTPUT_TYPE PB OBJ EB\n";

NomadProblem parameters(const std::string& text) {
  return simulator::read_nomad(text, [](const std::string& name) -> std::string {
    return name == "x0.txt" ? "( 2.5 2.5\n1e3 )\n7 7 7\n" : throw std::runtime_error("cannot open " + name);
  });
}

BOOST_AUTO_TEST_CASE(every_way_to_write_a_vector_is_read) {
  for (const char* start :
       {"X0 ( 2.5 2.5 1e3 )", "x0 (2.5 2.5 1000)# here", "X0 0-1 2.5\nX0 2 1e3", "X0 * 2.5\r\nX0 2 1e3",
        "X0 x0.txt", "X0 'x0.txt'", "X0 2.5 2.5 1e3", "X0 [ 2.5 2.5 1e3 ]\nX0 ( 1 1 1 )",
        "X0 0 ( 2.5 2.5 1e3 )\nX0 1 * 2", "X0 1 ( 7 7 7 )\nX0 0 0-1 2.5\nX0 2 1e3"})
    BOOST_TEST(parameters(head + start).start == (Numbers{2.5, 2.5, 1000}), start);
  const NomadProblem problem = parameters(
      head + "X0 * 0\nLOWER_BOUND * -6\nlower_bound 1 -INF\nUPPER_BOUND ( 5 inf - )\nFIXED_VARIABLE 2\n");
  BOOST_TEST(problem.lower == (Numbers{-6, -infinity, 0}));
  BOOST_TEST(problem.upper == (Numbers{5, infinity, 0}));
  BOOST_TEST(problem.command == (std::vector<std::string>{"$python3", "model.py", "$-q"}));
  BOOST_TEST(parameters(head + "LOWER_BOUND * 0\nUPPER_BOUND * 4\nFIXED_VARIABLE ( - 3 - )").start ==
             (Numbers{2, 3, 2}));
}

BOOST_AUTO_TEST_CASE(its_own_settings_are_listed_and_ours_are_taken) {
  const NomadProblem problem = parameters(
      head +
      "X0 * 0\nDISPLAY_STATS bbe ( sol ) obj\nMAX_EVAL 70\nMAX_BB_EVAL 100\nSEED 4\nDIRECTION_TYPE ORTHO 2N\n"
      "BB_INPUT_TYPE * R\nGRANULARITY ( 0 0 0 )\nNB_THREADS_PARALLEL_EVAL 2\nBB_REDIRECTION yes\n");
  BOOST_TEST(problem.ignored ==
             (std::vector<std::string>{"BB_REDIRECTION", "DIRECTION_TYPE", "DISPLAY_STATS"}));
  BOOST_TEST((problem.max_evaluations == 70U && problem.seed == 4U && problem.jobs == 2U));
}

BOOST_AUTO_TEST_CASE(types_and_granularities_become_domains) {
  const Domain whole = Domain::integer();
  for (const auto& [lines, domains] :
       {std::pair("BB_INPUT_TYPE ( R I B )", std::vector{Domain::real(), whole, whole}),
        {"BB_INPUT_TYPE * I", {whole, whole, whole}},
        {"BB_INPUT_TYPE *R", {Domain::real(), Domain::real(), Domain::real()}},
        {"BB_INPUT_TYPE 1-2 i\nGRANULARITY ( 0.1 0 5 )",
         {Domain::multiples_of(0.1), whole, Domain::multiples_of(5)}}})
    BOOST_TEST((parameters(head + "X0 * 0\n" + lines).domains == domains), lines);
  const NomadProblem boxed = parameters(head + "BB_INPUT_TYPE ( I B R )\nLOWER_BOUND * -2\nUPPER_BOUND * 5");
  BOOST_TEST((boxed.start == Numbers{1, 0, 1.5} && boxed.lower[1] == 0 && boxed.upper[1] == 1));
}

BOOST_AUTO_TEST_CASE(its_other_limits_and_defaults_are_honoured) {
  const NomadProblem bare =
      parameters("DIMENSION 1\nBB_EXE bb\nX0 ( 1 )\nLOWER_BOUND ( NaN )\nH_MIN 0.01\nSTOP_IF_FEASIBLE yes");
  BOOST_TEST((bare.outputs == std::vector{NomadProblem::Output::objective}));
  BOOST_TEST((bare.lower[0] == -infinity && bare.feasibility == 0.01 && bare.target_value > 1e308));
  BOOST_TEST((parameters(head + "X0 * 0\nLH_EVAL 40").max_evaluations == 40U));
  BOOST_TEST((parameters(head + "X0 * 0\nMAX_BLOCK_EVAL 9\nBB_MAX_BLOCK_SIZE 4").max_evaluations == 36U));
}

BOOST_AUTO_TEST_CASE(what_would_change_the_problem_is_refused_with_its_line) {
  for (const auto& [line, cause] : {std::pair("BB_INPUT_TYPE ( R C R )", "variable 1 is of type 'C'"),
                                    {"GRANULARITY 2 -0.1", "variable 2"},
                                    {"USE_IBEX true", "not supported"},
                                    {"SET_FILE_NAME a.txt", "not supported"},
                                    {"SYSTEM_FILE_NAME a.txt", "not supported"},
                                    {"X0 1 ( 1 a 1 )", "not a number"},
                                    {"H_MIN -1", "at least 0"},
                                    {"PERIODIC_VARIABLE 0", "not supported"},
                                    {"BB_REDIRECTION no", "not supported"},
                                    {"LOWER_BOUNDS * 0", "is it LOWER_BOUND?"},
                                    {"UPPER_BOUND ( 1 2 )", "2 values"},
                                    {"UPPER_BOUND 3 1", "not an index"},
                                    {"UPPER_BOUND * 1,5", "'1,5' is not a number"},
                                    {"UPPER_BOUND none.txt", "cannot open"},
                                    {"DIMENSION 4", "line 1 too"},
                                    {"MAX_BB_EVAL 2.5", "whole number"},
                                    {"HISTORY_FILE \"a", "not closed"}}) {
    const std::string message = refusal([added = line] { parameters(head + "X0 * 0\n" + added); });
    BOOST_TEST(mentions(message, "line 5"));
    BOOST_TEST(mentions(message, cause));
  }
  for (const auto& [text, cause] :
       {std::pair<std::string, std::string>("DIMENSION 1\nBB_EXE a\nBB_OUTPUT_TYPE OBJ OBJ",
                                            "line 3: BB_OUTPUT_TYPE: several objectives"),
        {"DIMENSION 1e9", "from 1 to"},
        {head, "no X0"},
        {head + "X0 * 0.5\nBB_INPUT_TYPE 1 I", "line 4: X0: variable 1 must be an integer"},
        {head + "X0 0 1", "variable 1 has no start"},
        {head + "X0 * 0\nLOWER_BOUND * 1", "outside its bounds"}})
    BOOST_TEST(mentions(refusal([bad = text] { parameters(bad); }), cause));
}

BOOST_AUTO_TEST_CASE(random_edits_never_crash_the_reader) {
  const std::array<std::string, 19> pieces{"\nX0 ",
                                           "\nLOWER_BOUND ",
                                           "\nFIXED_VARIABLE ",
                                           "\nGRANULARITY ",
                                           "\nSEED ",
                                           "\nBB_INPUT_TYPE ",
                                           "I ",
                                           "B ",
                                           "(",
                                           ")",
                                           "* ",
                                           "0-2 ",
                                           "1 ",
                                           "- ",
                                           "inf ",
                                           "\"",
                                           "#",
                                           "a ",
                                           "-"};
  Random random(1);
  int accepted = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string text = head + "X0 * 1\n";
    for (std::size_t count = random.below(7); count > 0; --count) text += pieces[random.below(pieces.size())];
    if (round % 3 == 0) text.erase(random.below(text.size()), 1);
    accepted += exercise_nomad(text) ? 1 : 0;
  }
  BOOST_TEST(accepted > 300);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test
