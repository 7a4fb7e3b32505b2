#pragma once

#include <string>
#include <vector>

#include "iwf/base/settings.hpp"

namespace iwf::settings {

struct Problem {
  /// 0 stands for the whole file.
  unsigned line = 0;
  std::string message;
};

/// Reads and checks a configuration file. The error is every mistake in it, in order of line.
/// Binds nothing and looks up no host name.
Result<Settings, std::vector<Problem>> load_settings(const std::string& path);

/// "path:line: message", safe for a terminal.
std::string describe(const std::string& path, const Problem& problem);

}  // namespace iwf::settings
