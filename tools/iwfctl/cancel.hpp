#pragma once

#include <string>

#include "iwf/base/types.hpp"

namespace iwf::ctl {

struct CancelWords {
  /// With `private_lines`, either end of them.
  std::string subject;
  /// "emergency", "imminent_peril" or "alert"; empty for all three.
  std::string what;
  std::string user;
  bool private_lines = false;
};

struct CancelReport {
  std::string text;
  bool all_accepted = false;
};

/// Has the daemon cancel, and waits for the answers of the controlling side.
Result<CancelReport> cancel(const std::string& socket, const CancelWords& words, bool as_json);

}  // namespace iwf::ctl
