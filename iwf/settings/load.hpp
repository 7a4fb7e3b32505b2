#pragma once

#include <functional>
#include <string>
#include <vector>

#include "iwf/base/settings.hpp"

namespace iwf::settings {

struct Problem {
  /// 0 stands for the whole file.
  unsigned line = 0;
  std::string message;
};

/// The keys that an outside plugin lists, if it can be loaded. A key of private calls in its
/// [[adapter]] is the plugin's if it lists that name, and also while that is not known.
using PluginKeys = std::function<std::optional<std::set<std::string>>(const std::string& plugin)>;

/// Reads and checks a configuration file. The error is every mistake in it, in order of line.
/// Binds nothing and looks up no host name. `warnings` gets what the user should be told of a file
/// that can be used, such as the rows of a list that are left out.
Result<Settings, std::vector<Problem>> load_settings(const std::string& path,
                                                     const PluginKeys& keys_of = {},
                                                     std::vector<Problem>* warnings = nullptr);

/// "path:line: message", safe for a terminal.
std::string describe(const std::string& path, const Problem& problem);

}  // namespace iwf::settings
