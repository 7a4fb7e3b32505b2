#include "iwf/web/snapshot.hpp"

#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"
#include "iwf/status/health.hpp"
#include "iwf/web/page.hpp"
#include "mcptt/text.hpp"

namespace iwf::web {
namespace {

using PageJson = nlohmann::json;

/// Outside text, which must not reorder or hide what stands beside it.
std::string for_page(std::string_view text) {
  return mcptt::text::printable(text);
}

std::int64_t for_page(WallTime time) {
  return time.time_since_epoch().count();
}

double for_page(Duration duration) {
  return std::chrono::duration<double, std::milli>(duration).count();
}

PageJson for_page(const IncidentView& incident) {
  PageJson row{{"kind", incident.kind},
               {"user", for_page(incident.user.str())},
               {"name", for_page(incident.name)},
               {"adapter", for_page(incident.adapter)},
               {"other", for_page(incident.other.str())},
               {"since", for_page(incident.since)},
               {"delivered", incident.delivered}};
  if (incident.radio) row["radio"] = number(*incident.radio);
  if (incident.group) {
    row["group"] = for_page(incident.group->str());
    row["group_name"] = for_page(incident.group_name);
    row["talkgroup"] = number(incident.talkgroup);
  }
  if (const auto& at = incident.position) row["position"] = {at->latitude(), at->longitude()};
  return row;
}

/// Most groups are at rest, and then take few bytes.
PageJson for_page(const GroupView& group) {
  PageJson row = PageJson::object();
  row["id"] = for_page(group.id.str());
  row["talkgroup"] = number(group.talkgroup);
  row["adapter"] = for_page(group.adapter);
  if (!group.name.empty()) row["name"] = for_page(group.name);
  if (group.call) row["call"] = true;
  if (group.emergency != "no-emergency") row["emergency"] = group.emergency;
  if (group.imminent_peril != "no-imminent-peril") row["imminent_peril"] = group.imminent_peril;
  if (!group.alerts.empty()) row["alerts"] = group.alerts.size();
  if (group.undelivered != 0) row["undelivered"] = group.undelivered;
  if (!group.talker.empty()) row["talker"] = for_page(group.talker.str());
  return row;
}

PageJson for_page(const CallView& call) {
  return {{"state", call.state},
          {"priority", name(call.priority)},
          {"adapter", for_page(call.adapter)},
          {"radio", number(call.radio)},
          {"user", for_page(call.user.str())}};
}

PageJson for_page(const PeerView& peer) {
  return {{"name", for_page(peer.name)},
          {"address", for_page(peer.ip.empty() ? peer.address : peer.ip)},
          {"state", peer.state},
          {"detail", for_page(peer.cause)}};
}

PageJson for_page(const AdapterView& adapter) {
  return {{"name", for_page(adapter.name)},
          {"state", adapter.up ? "up" : "down"},
          {"detail", for_page(adapter.detail)}};
}

PageJson for_page(const PastEvent& past) {
  PageJson row = PageJson::object();
  row["time"] = for_page(past.time);
  row["severity"] = status::name(past.event.severity);
  row["text"] = for_page(past.event.text);
  if (past.event.group) row["group"] = for_page(past.event.group->str());
  if (past.event.radio) row["radio"] = number(*past.event.radio);
  return row;
}

PageJson for_page(const AccessTime& access) {
  return {{"time", for_page(access.time)},
          {"ms", access.milliseconds},
          {"direction", access.from_radio ? "to_mcptt" : "to_radio"}};
}

PageJson for_page(const Spread& spread) {
  PageJson bounds = PageJson::array();
  for (const Duration bound : spread.bounds) bounds.push_back(for_page(bound));
  return {{"direction", spread.direction}, {"bounds", bounds}, {"counts", spread.counts}};
}

PageJson list_for_page(const auto& rows) {
  PageJson list = PageJson::array();
  for (const auto& row : rows) list.push_back(for_page(row));
  return list;
}

}  // namespace

Snapshot take_snapshot(const status::Sources& sources, const std::deque<AccessTime>& access) {
  const Overview& overview = sources.overview;
  Snapshot snapshot{.time = wall_time(),
                    .faults = status::faults(sources),
                    .incidents = overview.incidents(),
                    .groups = overview.groups(),
                    .calls = overview.calls(),
                    .peers = overview.peers(),
                    .access = access,
                    .spreads = overview.spreads()};
  std::erase_if(snapshot.calls,
                [](const CallView& call) { return call.group || call.state == "none"; });
  std::erase_if(snapshot.spreads,
                [](const Spread& spread) { return !spread.name.starts_with("access"); });
  for (const auto& group : snapshot.groups) {
    if (!group.talker.empty()) snapshot.names[group.talker] = overview.name_of(group.talker);
  }
  if (sources.process) snapshot.domain = sources.process->view().domain;
  if (sources.history) snapshot.timeline = sources.history->latest();
  if (sources.controls) {
    snapshot.draining = sources.controls->draining();
    snapshot.adapters = sources.controls->adapters();
  }
  return snapshot;
}

std::string snapshot_json(const Snapshot& snapshot) {
  PageJson state = PageJson::object();
  state["edition"] = page_edition();
  state["time"] = for_page(snapshot.time);
  state["domain"] = for_page(snapshot.domain);
  state["draining"] = snapshot.draining;
  state["faults"] = list_for_page(snapshot.faults);
  state["incidents"] = list_for_page(snapshot.incidents);
  state["groups"] = list_for_page(snapshot.groups);
  state["private_calls"] = list_for_page(snapshot.calls);
  state["peers"] = list_for_page(snapshot.peers);
  state["adapters"] = list_for_page(snapshot.adapters);
  state["timeline"] = list_for_page(snapshot.timeline);
  state["access"] = list_for_page(snapshot.access);
  state["spreads"] = list_for_page(snapshot.spreads);
  state["names"] = PageJson::object();
  for (const auto& [id, name] : snapshot.names) state["names"][for_page(id.str())] = for_page(name);
  return state.dump(-1, ' ', false, PageJson::error_handler_t::replace);
}

}  // namespace iwf::web
