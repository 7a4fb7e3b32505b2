#pragma once

#include <map>

#include "iwf/base/events.hpp"
#include "iwf/base/overview.hpp"

namespace iwf {

/// What is wrong at present. It belongs to the signalling thread.
class Alarms : Pinned {
 public:
  explicit Alarms(Events& events) : events_(events) {}

  /// Logged as an error when it begins or its text changes.
  void raise(const std::string& name, const std::string& text) {
    if (std::exchange(raised_[name], text) == text) return;
    events_.publish({Severity::error, "alarm", name + ": " + text});
  }

  void clear(const std::string& name) {
    if (raised_.erase(name) != 0) events_.publish({Severity::info, "alarm", name + ": cleared"});
  }

  std::vector<AlarmView> view() const {
    std::vector<AlarmView> rows;
    rows.reserve(raised_.size());
    for (const auto& [name, text] : raised_) rows.push_back({name, text});
    return rows;
  }

 private:
  Events& events_;
  std::map<std::string, std::string> raised_;
};

}  // namespace iwf
