#include "tools/iwfctl/table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace iwf::ctl {
namespace {

/// In a terminal's columns, as fmt reckons them: it is what pads a cell to a width.
std::size_t cell_width(const std::string& cell) {
  return 2 * cell.size() - fmt::formatted_size("{:<{}}", cell, cell.size());
}

}  // namespace

std::string aligned(const std::vector<TableRow>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      widths[at] = std::max(widths[at], cell_width(row[at]));
    }
  }
  std::string table;
  for (const auto& row : rows) {
    if (!table.empty()) table += '\n';
    for (std::size_t at = 0; at + 1 < row.size(); ++at) {
      table += fmt::format("{:<{}}  ", row[at], widths[at]);
    }
    table += row.back();
  }
  return table;
}

}  // namespace iwf::ctl
