#include "iwf/gateway/merge.hpp"

#include <fmt/format.h>

namespace iwf {
namespace {

/// The media threads, the SIP stack and the journal take these when they start.
constexpr std::array timers_of_a_start{
    &Timers::first_retry,  &Timers::longest_retry,  &Timers::probe_interval, &Timers::history_limit,
    &Timers::speech_hold,  &Timers::talker_silence, &Timers::talk_limit,     &Timers::revoke_grace,
    &Timers::floor_repeat, &Timers::idle_call,      &Timers::idle_leave};

/// "11, 12, 13, 14, 15 and 7 more".
std::string some_of(const std::vector<std::string>& names) {
  const auto shown = std::min<std::ptrdiff_t>(std::ssize(names), 5);
  const auto head = fmt::format("{}", fmt::join(names.begin(), names.begin() + shown, ", "));
  return shown == std::ssize(names) ? head
                                    : fmt::format("{} and {} more", head, names.size() - shown);
}

bool same_radio(const RadioSettings& one, const RadioSettings& other) {
  const bool same_calls = one.private_calls && other.private_calls
                              ? *one.private_calls == *other.private_calls
                              : one.private_calls == other.private_calls;
  return same_calls &&
         std::tie(one.name, one.id, one.allow, one.organisation, one.dispatcher) ==
             std::tie(other.name, other.id, other.allow, other.organisation, other.dispatcher);
}

template <typename Entries>
std::optional<std::size_t> place_by_name(const Entries& entries, const std::string& name) {
  for (std::size_t at = 0; at < entries.size(); ++at) {
    if (entries[at].name == name) return at;
  }
  return std::nullopt;
}

class Merger {
 public:
  Merger(const Settings& live, Settings wanted, const Gateway& gateway)
      : live_(live), next_(std::move(wanted)), gateway_(gateway) {}

  Merged run() && {
    merge_tables();
    const bool placed = renumber();
    merge_peers();
    merge_adapters();
    note("[[radios]]", &Settings::radio_names);
    if (placed) {
      merge_radios();
      merge_groups();
      note("[[user]]", &Settings::users);
    } else {
      keep_radios();
      next_.groups = live_.groups;
      next_.users = live_.users;
    }
    return {std::move(next_), std::move(report_), [ready = std::move(ready_)] {
              return std::ranges::any_of(ready, [](const auto& is_ready) { return is_ready(); });
            }};
  }

 private:
  template <typename Value>
  void keep(const std::string& key, const Value& live, Value& next) {
    if (live != next) report_.needs_restart.push_back(key);
    next = live;
  }
  template <typename Value>
  void keep(const std::string& key, Value Settings::*member) {
    keep(key, live_.*member, next_.*member);
  }
  template <typename Value>
  void note(const std::string& key, Value Settings::*member) {
    if (live_.*member != next_.*member) report_.applied.push_back(key);
  }

  void merge_tables() {
    keep("gateway.domain", &Settings::domain);
    keep("gateway.state_dir", &Settings::state_dir);
    keep("gateway.id", &Settings::gateway_id);
    keep("sip.listen", &Settings::listen);
    keep("sip.participating_psi", &Settings::participating_psi);
    keep("sip.controlling_psi", &Settings::controlling_psi);
    note("sip.most_dialogs", &Settings::most_dialogs);
    keep("[tls]", &Settings::tls);
    keep("media.ports", &Settings::media_ports);
    keep("media.address", &Settings::media_address);
    keep("media.reserved_percent", &Settings::reserved_percent);
    keep("media.dscp", &Settings::dscp);
    keep("media.amr_wb_mode", &Settings::speech_mode);
    keep("status.socket", &Settings::status_socket);
    keep("status.http, token or hosts", &Settings::http);
    keep("[hep]", &Settings::hep);
    keep("log.format", &Settings::log_format);
    note("log.level", &Settings::log_level);
    keep("[priority]", live_.resource_priorities.values, next_.resource_priorities.values);
    note("priority.send_as, participating", &Settings::participating_sends_priority);
    note("priority.send_as, controlling", &Settings::controlling_sends_priority);
    keep("private_calls.home", &Settings::private_calls_at_peer);
    keep("private_calls.spare_numbers", &Settings::spare_numbers);
    for (const TimerDefinition& timer : timer_table) {
      if (live_.timers.*timer.value == next_.timers.*timer.value) continue;
      const auto key = fmt::format("timers.{}", timer.key);
      if (std::ranges::find(timers_of_a_start, timer.value) == timers_of_a_start.end()) {
        report_.applied.push_back(key);
      } else {
        keep(key, live_.timers.*timer.value, next_.timers.*timer.value);
      }
    }
  }

  /// Makes groups and users point at the running peers and adapters. False if one is not running.
  bool renumber() {
    std::set<std::string> missing;
    const auto renumber_peer = [&](PeerId& id) {
      const auto at = place_by_name(live_.peers, next_.peer(id).name);
      if (!at) missing.insert("peer " + next_.peer(id).name);
      id = PeerId{at.value_or(0)};
    };
    for (UserSettings& user : next_.users) renumber_peer(user.peer);
    for (GroupSettings& group : next_.groups) {
      if (group.home) renumber_peer(*group.home);
      const std::string& name = next_.adapter(group.channel.adapter).name;
      const auto at = place_by_name(live_.adapters, name);
      if (!at) missing.insert("adapter " + name);
      group.channel.adapter = AdapterId{at.value_or(0)};
    }
    for (const AdapterSettings& adapter : next_.adapters) {
      const auto at = place_by_name(live_.adapters, adapter.name);
      if (at && live_.adapters[*at].domain != adapter.domain)
        missing.insert("the domain of adapter " + adapter.name);
    }
    if (missing.empty()) return true;
    report_.needs_restart.push_back("all groups, users and radios, since they rest on " +
                                    some_of({missing.begin(), missing.end()}));
    return false;
  }

  /// The running list, with each entry that is still wanted passed to `take`.
  template <typename Entry, typename Take>
  void merge_list(std::string_view kind, std::vector<Entry> Settings::*list, const Take& take) {
    const std::vector<Entry> wanted = std::exchange(next_.*list, live_.*list);
    for (Entry& entry : next_.*list) {
      const auto name = fmt::format("{} {}", kind, entry.name);
      if (const auto at = place_by_name(wanted, entry.name)) {
        take(name, entry, wanted[*at]);
      } else {
        report_.needs_restart.push_back(name + " is removed");
      }
    }
    for (const Entry& entry : wanted) {
      if (!place_by_name(live_.*list, entry.name))
        report_.needs_restart.push_back(fmt::format("{} {} is new", kind, entry.name));
    }
  }

  void merge_peers() {
    merge_list("peer", &Settings::peers,
               [&](const std::string& name, PeerSettings& peer, const PeerSettings& wanted) {
                 const PeerSettings before = peer;
                 peer.participating_psi = wanted.participating_psi;
                 peer.controlling_psi = wanted.controlling_psi;
                 peer.affiliate_radios = wanted.affiliate_radios;
                 peer.refused_peril_cancel_ind = wanted.refused_peril_cancel_ind;
                 peer.request_rate = wanted.request_rate;
                 if (peer != before) report_.applied.push_back(name);
                 if (peer != wanted)
                   report_.needs_restart.push_back(name + ": its link, or affiliate");
               });
  }

  void merge_adapters() {
    merge_list(
        "adapter", &Settings::adapters,
        [&](const std::string& name, AdapterSettings& adapter, const AdapterSettings& wanted) {
          if (!same_link(adapter, wanted))
            report_.needs_restart.push_back(name + ": its plugin, domain or link");
          adapter.profile = wanted.profile;
          adapter.radios = wanted.radios;
        });
  }

  void keep_radios() {
    next_.radios = live_.radios;
    next_.adapters = live_.adapters;
  }

  /// The peers know a call for help by its radio's ID, so that must not change beneath it.
  void merge_radios() {
    // An adapter that the file has dropped still runs, and its radios keep their entries.
    for (const auto& [domain, radios] : live_.radios) {
      const auto dropped = [&name = domain, this](const AdapterSettings& adapter) {
        return adapter.domain == name &&
               std::ranges::count(report_.needs_restart,
                                  "adapter " + adapter.name + " is removed") > 0;
      };
      if (std::ranges::any_of(live_.adapters, dropped)) next_.radios.try_emplace(domain, radios);
    }
    const auto bound = gateway_.roster().bound_to_their_ids(Directory(next_));
    if (!bound.empty()) {
      report_.waiting.push_back(fmt::format(
          "all radios, until radio {}, whose ID changes, has no call for help and no private line",
          number(bound.front())));
      const auto wanted = std::make_shared<const Settings>(next_);
      ready_.emplace_back(
          [wanted, next = std::make_shared<Directory>(*wanted), &gateway = gateway_] {
            return gateway.roster().bound_to_their_ids(*next).empty();
          });
      return keep_radios();
    }
    const auto same_entry = [](const auto& one, const auto& other) {
      return one.first == other.first && same_radio(one.second, other.second);
    };
    const auto same_domain = [&](const auto& one, const auto& other) {
      return one.first == other.first && std::ranges::equal(one.second, other.second, same_entry);
    };
    if (!std::ranges::equal(live_.radios, next_.radios, same_domain))
      report_.applied.emplace_back("[[radio]]");
    for (std::size_t at = 0; at < live_.adapters.size(); ++at) {
      const AdapterSettings& one = live_.adapters[at];
      if (one.profile == next_.adapters[at].profile && one.radios == next_.adapters[at].radios)
        continue;
      report_.applied.push_back("adapter " + one.name + ": its radios and their rights");
    }
  }

  /// Why the group must stay as it is for now; `wanted` is null if it is to go.
  std::optional<std::string> hindrance(const GroupSettings& group, const GroupSettings* wanted) {
    const auto channel = group.channel;
    if (!wanted) {
      if (gateway_.is_at_rest(channel)) return std::nullopt;
      ready_.emplace_back([channel, &gateway = gateway_] { return gateway.is_at_rest(channel); });
      return "no call and no call for help";
    }
    const auto keeps = [](const std::vector<McpttId>& before, const std::vector<McpttId>& after) {
      return std::ranges::includes(std::set(after.begin(), after.end()),
                                   std::set(before.begin(), before.end()), std::less<>());
    };
    if (!gateway_.has_incident(channel) ||
        (keeps(group.members, wanted->members) && keeps(group.affiliated, wanted->affiliated))) {
      return std::nullopt;
    }
    ready_.emplace_back([channel, &gateway = gateway_] { return !gateway.has_incident(channel); });
    return "no call for help, since it loses a member";
  }

  void merge_groups() {
    std::map<radio::Channel, const GroupSettings*> successors;
    for (const GroupSettings& group : next_.groups) successors.emplace(group.channel, &group);
    std::vector<GroupSettings> staying;
    std::set<radio::Channel> continued;
    std::map<std::string_view, std::vector<std::string>> changes;
    for (const GroupSettings& group : live_.groups) {
      const auto found = successors.find(group.channel);
      const bool goes_on = found != successors.end() && is_same_group(group, *found->second);
      if (goes_on) continued.insert(group.channel);
      if (goes_on && group == *found->second) continue;
      if (const auto until = hindrance(group, goes_on ? found->second : nullptr)) {
        report_.waiting.push_back(fmt::format("group {}, until it has {}", group.id.str(), *until));
        staying.push_back(group);
      } else {
        changes[goes_on ? "changed" : "removed"].push_back(group.id.str());
      }
    }
    std::erase_if(next_.groups, [&](const GroupSettings& group) {
      return std::ranges::any_of(staying, [&](const GroupSettings& old) {
        return old.id == group.id || old.channel == group.channel;
      });
    });
    for (const GroupSettings& group : next_.groups) {
      if (!continued.contains(group.channel)) changes["added"].push_back(group.id.str());
    }
    next_.groups.insert(next_.groups.end(), staying.begin(), staying.end());
    for (const auto& [how, names] : changes)
      report_.applied.push_back(fmt::format("groups {}: {}", how, some_of(names)));
  }

  const Settings& live_;
  Settings next_;
  const Gateway& gateway_;
  ReloadReport report_;
  std::vector<std::function<bool()>> ready_;
};

}  // namespace

bool same_link(const AdapterSettings& one, const AdapterSettings& other) {
  const auto keys = [](const AdapterSettings& adapter) {
    std::map<std::string, std::string> values;
    for (const auto& setting : adapter.plugin_settings) values[setting.key] = setting.value;
    return values;
  };
  return one.plugin == other.plugin && one.domain == other.domain && keys(one) == keys(other);
}

Merged merge(const Settings& live, Settings wanted, const Gateway& gateway) {
  return Merger(live, std::move(wanted), gateway).run();
}

}  // namespace iwf
