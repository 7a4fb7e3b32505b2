#pragma once

#include "iwf/radio/host.hpp"

namespace iwf {

/// A file that has passed every check, with its plugins loaded and not yet started.
struct Configuration {
  Settings settings;
  std::unique_ptr<radio::Host> host;
  /// Printable lines, such as for the rows of a list that are left out.
  std::vector<std::string> warnings;
};

/// Binds nothing. The error has a printable line for each mistake. The host leaves out the adapters
/// that are `running` as they are, so that a reload does not disturb their plugins.
Result<Configuration, std::vector<std::string>> read_configuration(
    const std::string& path, const std::vector<AdapterSettings>& running = {});

}  // namespace iwf
