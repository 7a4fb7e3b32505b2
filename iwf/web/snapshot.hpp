#pragma once

#include <deque>
#include <map>

#include "iwf/status/protocol.hpp"

namespace iwf::web {

/// How long one talker waited to be heard.
struct AccessTime {
  WallTime time;
  std::int64_t milliseconds = 0;
  bool from_radio = false;
};

/// All that the page shows, copied so that another thread can write it out.
struct Snapshot {
  WallTime time;
  std::string domain;
  bool draining = false;
  std::vector<std::string> faults;
  std::vector<IncidentView> incidents;
  std::vector<GroupView> groups;
  std::vector<CallView> calls;
  /// Of the talkers.
  std::map<McpttId, std::string> names;
  std::vector<PeerView> peers;
  std::vector<AdapterView> adapters;
  std::vector<PastEvent> timeline;
  std::deque<AccessTime> access;
  std::vector<Spread> spreads;
};

/// On the signalling thread.
Snapshot take_snapshot(const status::Sources& sources, const std::deque<AccessTime>& access);

/// On any thread. page/types.d.ts declares the form.
std::string snapshot_json(const Snapshot& snapshot);

}  // namespace iwf::web
