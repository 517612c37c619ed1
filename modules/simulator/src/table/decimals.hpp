#pragma once

#include "layout.hpp"

namespace ldgbm::simulator::tables {

/// The one decimal mark of a table: that of the wanted columns, or where those leave a doubt, of the others.
/// Throws std::invalid_argument, naming a line, if the marks are mixed or one may group thousands.
[[nodiscard]] char decimal_mark_of(const Layout& layout, const Dialect& dialect);

}  // namespace ldgbm::simulator::tables
