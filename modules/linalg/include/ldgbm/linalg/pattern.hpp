#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::linalg {

using Index = std::uint32_t;
using Indices = std::span<const Index>;

/// A row of a matrix, by those of its entries that may be other than 0.
struct Row {
  View values;
  const Index* columns = nullptr;  ///< of each; null if it has them all

  [[nodiscard]] std::size_t size() const { return values.size(); }
  [[nodiscard]] std::size_t column(std::size_t k) const { return columns != nullptr ? columns[k] : k; }

  [[nodiscard]] double times(View vector) const {
    if (columns == nullptr) return dot(values, vector);
    double sum = 0;
    for (std::size_t k = 0; k < size(); ++k) sum += values[k] * vector[columns[k]];
    return sum;
  }

  void add_to(std::span<double> sum, double weight) const {
    if (columns == nullptr) return add_multiple(weight, values, sum);
    for (std::size_t k = 0; k < size(); ++k) sum[columns[k]] += weight * values[k];
  }

  /// The entries of a whole vector that lie in its columns.
  [[nodiscard]] Vector gather(View vector) const {
    Vector part(Vector::shape_type{size()});
    for (std::size_t k = 0; k < size(); ++k) part(k) = vector[column(k)];
    return part;
  }
};

struct Elimination;

/// The places of a matrix that may hold other than 0. It never changes, and a copy costs nothing. The default
/// is that of any dense matrix, and has only `sparse`, `size_of` and `row`.
class Pattern {
 public:
  Pattern() = default;
  /// From the columns of each row, in rising order. A row that lists all n is called dense.
  Pattern(const std::vector<std::vector<Index>>& rows, std::size_t n);

  [[nodiscard]] bool sparse() const { return data_ != nullptr; }
  [[nodiscard]] std::size_t rows() const { return data_->row_starts.size() - 1; }
  [[nodiscard]] std::size_t columns() const { return data_->colours.size(); }
  [[nodiscard]] std::size_t entries() const { return data_->columns.size(); }

  /// Where row i begins among the entries, which are listed row by row.
  [[nodiscard]] std::size_t start_of(std::size_t i) const { return data_->row_starts[i]; }
  [[nodiscard]] std::size_t size_of(std::size_t i, std::size_t n) const {
    return sparse() ? start_of(i + 1) - start_of(i) : n;
  }
  [[nodiscard]] Indices columns_of(std::size_t i) const {
    return Indices(data_->columns).subspan(start_of(i), size_of(i, 0));
  }
  /// Row i, if these are its entries.
  [[nodiscard]] Row row(std::size_t i, View values) const {
    return {values, sparse() && !is_dense(i) ? columns_of(i).data() : nullptr};
  }

  [[nodiscard]] bool is_dense(std::size_t i) const { return size_of(i, 0) == columns(); }
  [[nodiscard]] Indices dense_rows() const { return data_->dense_rows; }

  /// The rows that have an entry in column j, in rising order and without the dense ones.
  [[nodiscard]] Indices rows_of(std::size_t j) const {
    const std::vector<Index>& starts = data_->column_starts;
    return Indices(data_->rows).subspan(starts[j], starts[j + 1] - starts[j]);
  }

  /// Two columns of one colour share no row but the dense ones (Curtis, Powell and Reid, 1974).
  [[nodiscard]] std::size_t colour_of(std::size_t j) const { return data_->colours[j]; }
  [[nodiscard]] std::size_t colours() const { return data_->colour_count; }

  /// How a sum of the outer products of its rows is stored and factorised. It is worked out on the first
  /// call.
  [[nodiscard]] const Elimination& elimination() const;

  bool operator==(const Pattern& other) const;

  /// One that is sparse has these sizes, and at most so many entries.
  void transfer(checkpoint::Archive& archive, std::size_t rows, std::size_t n, std::size_t most_entries);

 private:
  struct Data {
    std::vector<Index> row_starts;
    std::vector<Index> columns;
    std::vector<Index> column_starts;
    std::vector<Index> rows;
    std::vector<Index> dense_rows;
    std::vector<Index> colours;
    std::size_t colour_count = 0;
    std::shared_ptr<const Elimination> elimination;
  };

  std::shared_ptr<Data> data_;
};

}  // namespace ldgbm::linalg
