#pragma once

#include <map>
#include <memory>
#include <set>

#include "iwf/base/types.hpp"

namespace iwf::controlling {

/// What one accepted request did to a group. Members are told by being handed it.
struct Change {
  struct Alert {
    McpttId owner;
    bool active = false;
    std::optional<mcptt::Location> location;
    std::string organisation;
    /// The request named the owner in originated-by.
    bool owner_named = false;
  };

  McpttId by;
  Priority before = Priority::normal;
  Priority after = Priority::normal;
  /// The priority stands, and `by` has raised it as well.
  bool seconded = false;
  std::optional<Alert> alert;
  /// The request asked for a broadcast. That counts only if it starts the call.
  bool broadcast = false;

  bool moves_priority() const { return before != after; }
};
using ChangePtr = std::shared_ptr<const Change>;

/// The states that a controlling function keeps for a group (TS 24.379 G.2 and G.6). An emergency
/// ends an imminent peril, so one priority holds both.
struct State {
  Priority priority = Priority::normal;
  /// The change that set the priority; null until there has been one.
  ChangePtr cause;
  std::set<McpttId> initiators;
  /// Whose speech is flowing, if anybody's is.
  McpttId talker;
  /// Each outstanding alert, as the change that last raised it.
  std::map<McpttId, ChangePtr> alerts;

  void apply(const ChangePtr& change) {
    if (change->moves_priority()) {
      priority = change->after;
      cause = change;
      initiators.clear();
    }
    const bool raised = change->seconded || change->after > change->before;
    if (raised) initiators.insert(change->by);
    if (const auto& alert = change->alert) {
      alerts.erase(alert->owner);
      if (alert->active) alerts.emplace(alert->owner, change);
    }
  }
};

}  // namespace iwf::controlling
