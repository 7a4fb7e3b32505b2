#pragma once

#include <string>
#include <vector>

namespace iwf::ctl {

using TableRow = std::vector<std::string>;

/// The rows, of which there is at least one, in columns. No line end follows the last.
std::string aligned(const std::vector<TableRow>& rows);

}  // namespace iwf::ctl
