#pragma once

#include <string>

#include "iwf/base/types.hpp"

namespace iwf::ctl {

struct CancelWords {
  std::string group;
  /// "emergency", "imminent_peril" or "alert"; empty for all three.
  std::string what;
  std::string user;
};

struct CancelReport {
  std::string text;
  bool all_accepted = false;
};

/// Has the daemon cancel, and waits for the answers of the group's home.
Result<CancelReport> cancel(const std::string& socket, const CancelWords& words, bool as_json);

}  // namespace iwf::ctl
