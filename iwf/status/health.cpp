#include "iwf/status/health.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

namespace iwf::status {
namespace {

/// A call for help that has been on its way for less than this is being served.
constexpr Duration delivery_time = 2s;

/// The alarms, and then what no alarm of the same name has said.
class FaultList {
 public:
  explicit FaultList(const std::vector<AlarmView>& alarms) {
    for (const auto& alarm : alarms) {
      named_.insert(alarm.name);
      lines.push_back(alarm.name + ": " + alarm.text);
    }
  }

  void add(const std::string& subject, const std::string& text) {
    if (named_.insert(subject).second) lines.push_back(subject + ": " + text);
  }

  std::vector<std::string> lines;

 private:
  std::set<std::string> named_;
};

/// As the gateway's alarms name it.
std::string subject_of(const IncidentView& incident) {
  if (incident.group) return "group " + incident.group->str();
  if (!incident.radio) return "private line of " + incident.user.str();
  return fmt::format("private line of radio {} and {}", number(*incident.radio),
                     incident.other.str());
}

void add_undelivered(FaultList& list, const Overview& overview) {
  const WallTime now = wall_time();
  std::map<std::string, std::size_t> late;
  for (const auto& incident : overview.incidents()) {
    // The wall clock may have stepped either way.
    if (incident.delivered || std::chrono::abs(now - incident.since) < delivery_time) continue;
    ++late[subject_of(incident)];
  }
  for (const auto& [subject, count] : late) {
    list.add(subject, fmt::format("undelivered calls for help: {}", count));
  }
}

void add_dead_peers(FaultList& list, const std::vector<PeerView>& addresses) {
  std::set<std::string> usable;
  for (const auto& address : addresses) {
    if (address.state != "down") usable.insert(address.name);
  }
  for (const auto& address : addresses) {
    if (usable.contains(address.name)) continue;
    list.add("peer " + address.name, fmt::format("no address is alive ({})", address.cause));
  }
}

/// In one line, since a peer that drops one group has usually dropped a thousand.
void add_unaffiliated(FaultList& list, const std::vector<GroupView>& groups) {
  std::vector<std::string> ids;
  for (const auto& group : groups) {
    if (group.affiliation == "not-affiliated") ids.push_back(group.id.str());
  }
  if (ids.empty()) return;
  list.add(
      "affiliation",
      fmt::format("the gateway is not affiliated to {}{}, so alerts may not reach the radios",
                  ids.front(), ids.size() == 1 ? "" : fmt::format(" and {} more", ids.size() - 1)));
}

}  // namespace

std::vector<std::string> faults(const Sources& sources) {
  FaultList list(sources.overview.alarms());
  add_undelivered(list, sources.overview);
  add_dead_peers(list, sources.overview.peers());
  if (sources.controls) {
    for (const auto& adapter : sources.controls->adapters()) {
      if (adapter.up) continue;
      list.add("adapter " + adapter.name, adapter.detail.empty()
                                              ? "its link is not up yet"
                                              : "its link is down: " + adapter.detail);
    }
  }
  add_unaffiliated(list, sources.overview.groups());
  return std::move(list.lines);
}

}  // namespace iwf::status
