#pragma once

#include "iwf/base/events.hpp"
#include "iwf/base/records.hpp"

namespace iwf {

/// One entry of the history of incidents.
struct PastEvent {
  WallTime time;
  Event event;
};

class History : Pinned {
 public:
  virtual ~History() = default;
  /// Oldest first. It never reads the disk.
  virtual std::vector<PastEvent> latest() const = 0;
};

}  // namespace iwf
