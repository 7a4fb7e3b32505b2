#pragma once

#include <functional>

#include "iwf/base/events.hpp"
#include "iwf/base/records.hpp"

namespace iwf {

/// Each entry is a line for people.
struct ReloadReport {
  /// If there are any, nothing has changed.
  std::vector<std::string> mistakes;
  std::vector<std::string> applied;
  /// Changes that take effect by themselves once their group is at rest.
  std::vector<std::string> waiting;
  std::vector<std::string> needs_restart;
};

struct ProcessView {
  std::string_view version;
  std::string domain;
  std::string config_file;
  WallTime started;
  Severity log_level = Severity::info;
  /// As in ReloadReport, as they stand now.
  std::vector<std::string> waiting;
  std::vector<std::string> needs_restart;
};

/// The daemon itself, as an operator sees and steers it. What it is told goes into the history.
class Process : Pinned {
 public:
  virtual ~Process() = default;
  virtual ProcessView view() const = 0;
  /// `done` is called later, on the caller's thread.
  virtual void reload(std::function<void(const ReloadReport&)> done) = 0;
  virtual void set_log_level(Severity least) = 0;
};

}  // namespace iwf
