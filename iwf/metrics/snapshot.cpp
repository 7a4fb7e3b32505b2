#include "iwf/metrics/snapshot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "iwf/metrics/page.hpp"
#include "iwf/status/health.hpp"

namespace iwf::metrics {
namespace {

/// An alarm's name may hold a group or a radio, so only how it begins makes a label.
constexpr auto alarm_kinds = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"adapter ", "adapter"},
    {"peer ", "peer"},
    {"group ", "group"},
    {"private line ", "private_line"},
    {"journal damage", "journal_damage"},
    {"journal delay", "journal_delay"},
    {"journal", "journal"},
    {"overload", "overload"},
    {"", "other"},
});

std::string_view kind_of_alarm(const AlarmView& alarm) {
  const auto begins = [&](const auto& kind) { return alarm.name.starts_with(kind.first); };
  return std::ranges::find_if(alarm_kinds, begins)->second;
}

}  // namespace

Snapshot::Snapshot(const status::Sources& sources)
    : taken_(wall_time()),
      incidents_(sources.overview.incidents()),
      calls_(sources.overview.calls()),
      dialogs_(sources.overview.dialogs()),
      groups_(sources.overview.groups()),
      peers_(sources.overview.peers()),
      alarms_(sources.overview.alarms()),
      faults_(status::faults(sources).size()),
      counts_(sources.overview.counts()),
      spreads_(sources.overview.spreads()) {
  if (sources.controls) {
    adapters_ = sources.controls->adapters();
    draining_ = sources.controls->draining();
  }
  if (sources.process) process_ = sources.process->view();
}

void Snapshot::write(Page& page) const {
  write_calls_for_help(page);
  write_health(page);
  write_links(page);
  write_calls(page);
  for (const Spread& spread : spreads_) page.histogram(spread);
  for (const Count& count : counts_) {
    page.counter(fmt::format("iwf_media_{}_total", count.name), count.meaning);
    page.add(count.value);
  }
}

void Snapshot::write_calls_for_help(Page& page) const {
  const auto add_counts = [&](bool delivered_too) {
    for (const std::string_view kind : {"emergency", "imminent_peril", "alert"}) {
      for (const bool from_radio : {true, false}) {
        const auto counts = [&](const IncidentView& incident) {
          return incident.kind == kind && incident.radio.has_value() == from_radio &&
                 (delivered_too || !incident.delivered);
        };
        page.add(std::ranges::count_if(incidents_, counts),
                 {{"kind", kind}, {"from", from_radio ? "radio" : "mcptt"}});
      }
    }
  };
  page.gauge("iwf_calls_for_help", "Emergencies, perils and alerts that stand or are on their way");
  add_counts(true);
  page.gauge("iwf_calls_for_help_undelivered", "Those that have not reached the other side");
  add_counts(false);

  Duration oldest{};
  for (const IncidentView& incident : incidents_) {
    if (incident.delivered || incident.since == WallTime()) continue;
    oldest = std::max<Duration>(oldest, taken_ - incident.since);
  }
  page.gauge("iwf_oldest_undelivered_seconds", "Age of the oldest undelivered call for help, or 0");
  page.add(in_seconds(oldest));
}

void Snapshot::write_health(Page& page) const {
  page.gauge("iwf_faults", "How many faults iwfctl status lists");
  page.add(faults_);
  page.gauge("iwf_alarms", "Alarms that are raised");
  for (const auto& kind : alarm_kinds) {
    page.add(std::ranges::count(alarms_, kind.second, kind_of_alarm), {{"kind", kind.second}});
  }
  page.gauge("iwf_draining", "1 while the gateway starts no ordinary call");
  page.add(draining_);
  page.gauge("iwf_restart_needed", "1 if a reload found changes that need a restart");
  page.add(!process_.needs_restart.empty());
  page.gauge("iwf_changes_waiting", "Reloaded changes that wait for their group to be at rest");
  page.add(process_.waiting.size());
}

void Snapshot::write_links(Page& page) const {
  page.gauge("iwf_adapter_up", "1 if the adapter's link to its radio system is up");
  for (const AdapterView& adapter : adapters_) page.add(adapter.up, {{"adapter", adapter.name}});

  std::map<std::string_view, std::map<std::string_view, std::size_t>> addresses;
  for (const PeerView& peer : peers_) ++addresses[peer.name][peer.state];
  page.gauge("iwf_peer_up", "0 if all of the peer's addresses are down");
  for (auto& [peer, states] : addresses) {
    page.add(states["up"] + states["unknown"] > 0, {{"peer", peer}});
  }
  page.gauge("iwf_peer_addresses", "The peer's addresses by their state");
  for (auto& [peer, states] : addresses) {
    for (const std::string_view state : {"up", "down", "unknown"}) {
      page.add(states[state], {{"peer", peer}, {"state", state}});
    }
  }

  page.gauge("iwf_groups", "Groups by the gateway's affiliation at their home");
  for (const std::string_view state :
       {"local", "provisioned", "affiliating", "affiliated", "unconfirmed", "not-affiliated"}) {
    page.add(std::ranges::count(groups_, state, &GroupView::affiliation), {{"affiliation", state}});
  }
}

void Snapshot::write_calls(Page& page) const {
  page.gauge("iwf_calls", "Calls that are up");
  for (const std::string_view type : {"prearranged", "chat", "broadcast", "private"}) {
    for (const auto priority : {Priority::normal, Priority::imminent_peril, Priority::emergency}) {
      const auto counts = [&](const CallView& call) {
        return call.state == "up" && call.type == type && call.priority == priority;
      };
      page.add(std::ranges::count_if(calls_, counts),
               {{"type", type}, {"priority", mcptt::name(priority)}});
    }
  }
  page.gauge("iwf_dialogs", "SIP dialogs of calls");
  page.add(dialogs_);
}

}  // namespace iwf::metrics
