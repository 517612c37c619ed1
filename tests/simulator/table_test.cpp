#include "fuzz/targets.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(table_suite)

using simulator::Column;
using simulator::match_rows;
using simulator::read_table;

std::string contents(const std::string& text, const Column& values = {"y"}, const Column& key = {"t"}) {
  std::string all;
  for (const simulator::TableRow& row : read_table(text, values, key))
    all += concat(row.key, "=", row.value, " ");
  return all;
}

BOOST_AUTO_TEST_CASE(a_table_reads_the_same_however_it_was_saved) {
  for (const char* text :
       {"t,y\n0.5,1.25\n2,-3\n", "t;y\r\n0,5;1,25\r\n2;-3\r\n",
        "\xef\xbb\xbf\"t\",\"y\"\n\"0,5\",\"1,25\"\n2,-3",
        "Run 7, in March\n\nsep=;\nY ; note ; T\n[V];;[s]\n1.25;\"a; b\";0.5\n;;\n-3;;2;\n",
        "# t   y\n 0.5  1.25D0\n# halfway\n 2 -3\n", "t\ty\n------\n0.5\t1.25\n2\t-3\n"})
    BOOST_TEST(contents(text) == "0.5=1.25 2=-3 ", text);
  std::string wide = "\xff\xfe";
  for (const char letter : std::string("t\ty\r\n0,5\t1,25\r\n")) wide += {letter, '\0'};
  BOOST_TEST(contents(wide) == "0.5=1.25 ");
  BOOST_TEST(contents("A title\nt y\n0.5 1.25\n2 -3\n", {.number = 2}, {.number = 1}) == "0.5=1.25 2=-3 ");
  BOOST_TEST(contents("t,y\n007a,1\n2024-01-02,2\n") == "007a=1 2024-01-02=2 ");
}

BOOST_AUTO_TEST_CASE(what_cannot_be_read_for_sure_is_refused_with_its_line) {
  for (const auto& [text, cause] : {std::pair("t,y\n1,2\n2,#N/A\n", "line 3: '#N/A'"),
                                    {"t,y\n#N/A,#N/A\n", "line 2"},
                                    {"t,y\n1,2,5\n", "more cells than the header"},
                                    {"t;y\n1;1.234\n2;5,5\n", "line 3: '5,5' has another decimal mark"},
                                    {"t;y\n1;1.234,5\n", "not a number"},
                                    {"t,y\n1,\n", "line 2: a value is missing"},
                                    {"t,y,y\n1,2,3\n", "several columns"},
                                    {"t,z\n1,2\n", "no line has a column headed 'y'"},
                                    {"t,y\n", "no number"},
                                    {"", "empty"}})
    BOOST_TEST(mentions(refusal([bad = text] { contents(bad); }), cause));
}

BOOST_AUTO_TEST_CASE(rows_are_matched_by_their_keys_or_named) {
  const auto rows = [](const char* text) { return read_table(text, {.number = 2}, {.number = 1}); };
  const auto simulated = rows("1e-17 5\n1258.9254 6\nJan 7\n2000000 8\n");
  BOOST_TEST(match_rows(rows("Jan 0\n1258.93 0\n0 0\n1258.93 0"), simulated, true) == (Numbers{7, 6, 5, 6}));
  BOOST_TEST(
      mentions(refusal([&] { (void)match_rows(rows("0 0\n1259 0\nFeb 0\n2000001 0"), simulated, true); }),
               "'1259' (line 2), 'Feb' (line 3), '2000001' (line 4)"));
  BOOST_TEST(mentions(refusal([&] { (void)match_rows(rows("0 0"), simulated, false); }), "has 4 rows"));
  BOOST_TEST(
      mentions(refusal([&] { (void)match_rows(simulated, rows("1 0\n1.0 0"), true); }), "line 2 repeats"));
}

BOOST_AUTO_TEST_CASE(random_text_never_crashes_the_reader) {
  const std::array<std::string, 14> pieces{"1", "2.5", "t",  "y",  ",", ";", "\t",
                                           " ", "\n",  "\n", "\"", "#", "(", "nan"};
  Random random(1);
  int tables = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string text = round % 2 == 0 ? "t,y\n" : "";
    for (std::size_t count = random.below(10); count > 0; --count)
      text += pieces[random.below(pieces.size())];
    tables += exercise_table(text) ? 1 : 0;
  }
  BOOST_TEST(tables > 20);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test
