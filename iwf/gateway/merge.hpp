#pragma once

#include "iwf/base/process.hpp"
#include "iwf/gateway/gateway.hpp"

namespace iwf {

struct Merged {
  /// What the gateway can take at this moment.
  Settings settings;
  ReloadReport report;
  /// Whether something that waits could now be taken. It holds until the settings next change.
  std::function<bool()> may_go_on;
};

/// The same plugin, with the same settings of its own.
bool same_link(const AdapterSettings& one, const AdapterSettings& other);

/// Takes from `wanted` all that costs no restart, no call and no call for help. Changes nothing.
Merged merge(const Settings& live, Settings wanted, const Gateway& gateway);

}  // namespace iwf
