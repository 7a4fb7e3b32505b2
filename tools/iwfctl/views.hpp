#pragma once

#include <string>
#include <string_view>

#include "iwf/base/events.hpp"

/// The lines of the status socket, as people read them. All that comes out is printable.
namespace iwf::ctl {

/// The reply to a command that lists something, as an aligned table.
Result<std::string> table_of(std::string_view command, std::string_view reply);

struct Sighting {
  Severity severity = Severity::info;
  /// The watcher missed events here, of any severity.
  bool gap = false;
  /// As in the log.
  std::string line;
};

Result<Sighting> read_event(std::string_view line);

}  // namespace iwf::ctl
