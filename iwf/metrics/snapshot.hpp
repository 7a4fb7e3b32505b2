#pragma once

#include "iwf/status/protocol.hpp"

namespace iwf::metrics {

class Page;

/// The gateway's state at one moment. It is taken on the signalling thread, and written on any.
class Snapshot {
 public:
  explicit Snapshot(const status::Sources& sources);

  void write(Page& page) const;

 private:
  void write_calls_for_help(Page& page) const;
  void write_calls(Page& page) const;
  void write_links(Page& page) const;
  void write_health(Page& page) const;

  WallTime taken_;
  std::vector<IncidentView> incidents_;
  std::vector<CallView> calls_;
  std::size_t dialogs_;
  std::vector<GroupView> groups_;
  std::vector<PeerView> peers_;
  std::vector<AlarmView> alarms_;
  std::size_t faults_;
  std::vector<Count> counts_;
  std::vector<Spread> spreads_;
  std::vector<AdapterView> adapters_;
  bool draining_ = false;
  ProcessView process_;
};

}  // namespace iwf::metrics
