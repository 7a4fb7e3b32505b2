#pragma once

#include <span>

#include "tools/iwf-lab/scenario.hpp"
#include "tools/iwf-lab/values.hpp"

namespace iwf::lab {

/// One kind of line in a scenario: how it is worded, and the deed that it stands for.
struct Form {
  enum class Use { anywhere, on_group, on_line };

  std::string_view pattern;
  /// Null for the lines that choose the group or the private line.
  Deed (*read)(Values&);
  Use use = Use::anywhere;
};

std::span<const Form> scenario_forms();

}  // namespace iwf::lab
