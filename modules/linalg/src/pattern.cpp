#include "ldgbm/linalg/pattern.hpp"

// Boost 1.74 would use std::unary_function, which libc++ has dropped.
#ifndef BOOST_NO_CXX98_FUNCTION_BASE
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/sequential_vertex_coloring.hpp>
#include <boost/range/iterator_range.hpp>
#include <numeric>

#include "elimination.hpp"

namespace ldgbm::linalg {
namespace {

using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                 boost::no_property, Index, std::size_t>;

/// It joins the columns that share a row.
Graph intersection_graph(const Pattern& pattern) {
  const auto n = static_cast<Index>(pattern.columns());
  std::vector<std::pair<Index, Index>> edges;
  std::vector<Index> joined_to(n, n);
  for (Index j = 0; j < n; ++j) {
    joined_to[j] = j;
    for (const Index i : pattern.rows_of(j))
      for (const Index other : pattern.columns_of(i))
        if (std::exchange(joined_to[other], j) != j) edges.emplace_back(j, other);
  }
  return {boost::edges_are_sorted, edges.begin(), edges.end(), n};
}

/// The incidence degree order of Coleman and More (1983): the next vertex has the most neighbours among those
/// before it. Whatever the numbering of the variables, it gives a band its least number of colours.
std::vector<Index> incidence_order(const Graph& graph) {
  const Index n = num_vertices(graph);
  std::vector<Index> order;
  std::vector<Index> incidence(n);
  std::vector<bool> placed(n);
  std::vector<std::vector<Index>> waiting(1, std::vector<Index>(n));  // by incidence, with outdated entries
  std::iota(waiting[0].rbegin(), waiting[0].rend(), 0);
  while (order.size() < n) {
    while (waiting.back().empty()) waiting.pop_back();
    const Index next = waiting.back().back();
    waiting.back().pop_back();
    if (placed[next]) continue;
    placed[next] = true;
    order.push_back(next);
    for (const Index other : boost::make_iterator_range(adjacent_vertices(next, graph))) {
      if (placed[other]) continue;
      waiting.resize(std::max<std::size_t>(waiting.size(), ++incidence[other] + 1));
      waiting[incidence[other]].push_back(other);
    }
  }
  return order;
}

}  // namespace

Pattern::Pattern(const std::vector<std::vector<Index>>& rows, std::size_t n)
    : data_(std::make_shared<Data>()) {
  Data& data = *data_;
  data.colours.resize(n);
  data.row_starts.push_back(0);
  data.column_starts.resize(n + 1);
  for (Index i = 0; i < rows.size(); ++i) {
    data.columns.insert(data.columns.end(), rows[i].begin(), rows[i].end());
    data.row_starts.push_back(static_cast<Index>(data.columns.size()));
    if (is_dense(i)) data.dense_rows.push_back(i);
    for (std::size_t k = 0; !is_dense(i) && k < rows[i].size(); ++k) ++data.column_starts[rows[i][k] + 1];
  }
  std::partial_sum(data.column_starts.begin(), data.column_starts.end(), data.column_starts.begin());
  data.rows.resize(data.column_starts.back());
  std::vector<Index> next = data.column_starts;
  for (Index i = 0; i < rows.size(); ++i)
    for (std::size_t k = 0; !is_dense(i) && k < rows[i].size(); ++k) data.rows[next[rows[i][k]]++] = i;

  const Graph graph = intersection_graph(*this);
  const std::vector<Index> order = incidence_order(graph);
  data.colour_count = boost::sequential_vertex_coloring(graph, order.data(), data.colours.data());
}

const Elimination& Pattern::elimination() const {
  if (!data_->elimination) data_->elimination = std::make_shared<const Elimination>(*this);
  return *data_->elimination;
}

bool Pattern::operator==(const Pattern& other) const {
  if (data_ == other.data_) return true;
  return sparse() && other.sparse() && data_->row_starts == other.data_->row_starts &&
         data_->columns == other.data_->columns;
}

void Pattern::transfer(checkpoint::Archive& archive, std::size_t rows, std::size_t n,
                       std::size_t most_entries) {
  const std::size_t count = archive.length(sparse() ? rows : 0, rows);
  checkpoint::Archive::require(count == 0 || count == rows, "a pattern has the wrong size");
  if (!archive.reading()) {
    for (std::size_t i = 0; i < count; ++i) {
      archive(columns_of(i).size());
      for (Index j : columns_of(i)) archive(j);
    }
    return;
  }
  std::vector<std::vector<Index>> listed(count);
  for (std::vector<Index>& row : listed) {
    archive.list(row, std::min(n, most_entries));
    most_entries -= row.size();
    checkpoint::Archive::require(
        row.empty() || (std::ranges::adjacent_find(row, std::greater_equal()) == row.end() && row.back() < n),
        "a pattern is impossible");
  }
  *this = count > 0 ? Pattern(listed, n) : Pattern();
}

}  // namespace ldgbm::linalg
