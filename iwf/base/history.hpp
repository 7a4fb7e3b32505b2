#pragma once

#include <functional>

#include "iwf/base/events.hpp"
#include "iwf/base/records.hpp"

namespace iwf {

/// One entry of the history of incidents.
struct PastEvent {
  WallTime time;
  Event event;
};

/// The stored entries that follow entry `after`, up to entry `last`.
struct HistorySpan {
  std::int64_t after = 0;
  std::int64_t last = 0;
};

/// An entry must meet all that is given.
struct HistoryQuery {
  /// Both ends count.
  std::optional<WallTime> since;
  std::optional<WallTime> until;
  std::optional<GroupId> group;
  /// An entry is a party's if it has the radio's number, or if its text names one of the IDs.
  std::optional<RadioId> radio;
  std::vector<McpttId> ids;
  /// Only the latest so many.
  std::optional<std::int64_t> limit;
  /// The `rest` of the page before.
  std::optional<HistorySpan> span;
};

struct HistoryPage {
  /// Oldest first.
  std::vector<PastEvent> events;
  std::optional<HistorySpan> rest;
};

class History : Pinned {
 public:
  virtual ~History() = default;
  /// Oldest first. It never reads the disk.
  virtual std::vector<PastEvent> latest() const = 0;

  using Found = std::function<void(const Result<HistoryPage>&)>;
  /// Searches all that is stored. `done` is called once, on the caller's thread.
  virtual void search(const HistoryQuery& /*query*/, const Found& done) const {
    done(Error{"there is no journal"});
  }
};

}  // namespace iwf
