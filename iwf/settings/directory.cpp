#include <fmt/core.h>

#include "iwf/settings/fleet.hpp"
#include "iwf/settings/local_groups.hpp"
#include "iwf/settings/private_calls.hpp"
#include "iwf/settings/profiles.hpp"
#include "iwf/settings/readers.hpp"
#include "iwf/settings/values.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

const std::string local_home = "local";

Result<Transport> as_transport(const Value& value) {
  return one_of<Transport>(
      {{"udp", Transport::udp}, {"tcp", Transport::tcp}, {"tls", Transport::tls}})(value);
}

Result<std::string> as_certificate_name(const Value& value) {
  const auto text = as_text(value);
  if (!text) return text.error();
  if (auto ip = canonical_ip(*text)) return *ip;
  const auto address = Address::parse(*text, 1);
  if (address && text->find(':') == std::string::npos && !text->starts_with('.'))
    return address->host;
  return Error{in_quotes(*text) + " is neither a host name nor an IP address"};
}

Result<std::string> as_plugin(const Value& value, const std::string& folder) {
  auto name = as_text(value);
  if (!name) return name;
  if (name->find('/') != std::string::npos || name->ends_with(".so")) return as_path(value, folder);
  return name;
}

/// These names were free for plugins before the gateway had a use for them.
std::vector<const Value*> private_keys_of_plugin(const Section& section, const std::string& plugin,
                                                 const PluginKeys& keys_of) {
  std::vector<const Value*> values;
  for (const auto& key : radios_private_keys()) {
    if (const Value* value = section.find(key)) values.push_back(value);
  }
  if (values.empty() || plugin == "sim" || plugin == "analog" || plugin == "dmr") return {};
  if (const auto listed = keys_of ? keys_of(plugin) : std::nullopt) {
    std::erase_if(values, [&](const Value* value) { return !listed->contains(value->key); });
  }
  return values;
}

class DirectoryReader {
 public:
  explicit DirectoryReader(Settings& settings) : settings_(settings) {}

  void read_peer(const Section& section) {
    auto& peer = settings_.peers.emplace_back();
    section.require("name", peer.name, as_text);
    if (peer.name == local_home) {
      section.complain("name", R"("local" is reserved: as a group's home it means this gateway)");
    }
    peers_.add(section, peer.name);
    const bool transport_known = section.read("transport", peer.transport, as_transport);
    read_addresses(section, peer);
    section.read_list("accept_from", peer.accept_from, [&](const Value& value) {
      auto ip = as_ip(value);
      if (const auto error = ip ? unreachable({*ip}) : std::nullopt) ip = *error;
      return ip;
    });
    if (transport_known) read_peer_tls(section, peer);
    section.require("participating_psi", peer.participating_psi, as_uri<Uri>);
    section.require("controlling_psi", peer.controlling_psi, as_uri<Uri>);
    section.read("affiliate", peer.affiliate, as_boolean);
    section.read("request_rate", peer.request_rate,
                 [](const Value& value) { return as_number(value, 1); });
    section.read("latch", peer.latch, as_boolean);
    if (peer.affiliate) {
      section.read("affiliate_radios", peer.affiliate_radios, as_boolean);
    } else {
      section.refuse("affiliate_radios", "applies only with affiliate = true");
    }
    section.read("refused_peril_cancel_ind", peer.refused_peril_cancel_ind, as_boolean);
  }

  void read_adapter(const Section& section, const PluginKeys& keys_of) {
    auto& adapter = settings_.adapters.emplace_back();
    adapter.line = section.line();
    adapter.plugin_line = section.line_of("plugin");
    section.require("name", adapter.name, as_text);
    adapters_.add(section, adapter.name);
    section.require("plugin", adapter.plugin,
                    [&](const Value& value) { return as_plugin(value, settings_.folder); });
    adapter.domain = settings_.domain;
    if (!section.read("domain", adapter.domain, as_domain)) adapter.domain.clear();

    std::vector<std::vector<Range>> lists{adapter.radios};
    section.read_list("radios", lists,
                      [](const Value& value) { return as_ranges(value, UINT32_MAX); });
    adapter.radios.clear();
    for (const auto& list : lists)
      adapter.radios.insert(adapter.radios.end(), list.begin(), list.end());

    adapter.profile.allow = every_right();
    read_profile(section, adapter.profile);
    auto values = private_keys_of_plugin(section, adapter.plugin, keys_of);
    values.insert(values.end(), section.other_keys().begin(), section.other_keys().end());
    std::stable_sort(values.begin(), values.end(),
                     [](const Value* a, const Value* b) { return a->line < b->line; });
    for (const Value* value : values) {
      const bool is_text = value->kind == Value::Kind::text;
      adapter.plugin_settings.push_back(
          {value->key, is_text ? value->text : value->spelling(), value->line});
    }
  }

  void read_user(const Section& section) {
    auto& user = settings_.users.emplace_back();
    if (section.require("id", user.id, as_uri<McpttId>)) check_not_ours(section, user.id);
    users_.add(section, user.id.str());
    section.require("peer", user.peer, reference_to<PeerId>(peers_));
    read_profile(section, user.profile);
    section.read("dispatcher", user.profile.dispatcher, as_boolean);
    std::uint32_t radio_id = 0;
    section.read("radio_id", radio_id, [](const Value& value) { return as_number(value, 1); });
    user.radio_id = RadioId{radio_id};
    if (radio_id != 0) radio_ids_.add(section, std::to_string(radio_id));
    if (section.read("speaks_for", user.speaks_for, as_domain) && !user.speaks_for.empty()) {
      const auto ours = [&](const auto& adapter) { return adapter.domain == user.speaks_for; };
      if (std::any_of(settings_.adapters.begin(), settings_.adapters.end(), ours)) {
        section.complain("speaks_for", in_quotes(user.speaks_for) + " is our own radios' domain");
      }
      domains_.add(section, user.speaks_for);
    }
  }

  void read_group(const Section& section) {
    auto& group = settings_.groups.emplace_back();
    if (section.require("id", group.id, as_uri<GroupId>) &&
        (users_.contains(group.id.str()) || group.id.str() == settings_.gateway_id.str())) {
      section.complain("id",
                       in_quotes(group.id.str()) + " is already a user's or the gateway's ID");
    }
    groups_.add(section, group.id.str());
    read_channel(section, group.channel);
    section.read("name", group.name, as_text);
    read_group_rules(section, group);
  }

  void read_talkgroup_lists(const Outline& outline) {
    TalkgroupLists lists(settings_, groups_, users_);
    for (const auto& section : outline.all("talkgroups")) {
      GroupSettings model;
      const bool placed =
          section.require("adapter", model.channel.adapter, reference_to<AdapterId>(adapters_));
      read_group_rules(section, model);
      lists.read(section, model, placed);
    }
  }

  /// The keys that [[group]] and [[talkgroups]] read alike.
  void read_group_rules(const Section& section, GroupSettings& group) {
    // With a peer named "local", which is reported, the home could be either.
    const bool home_known = section.require("home", group.home, [&](const Value& value) {
      return home(value);
    }) && (group.home || !peers_.contains(local_home));
    const bool type_known = section.require(
        "type", group.type,
        one_of<GroupType>({{"prearranged", GroupType::prearranged}, {"chat", GroupType::chat}}));

    if (home_known && !group.home) {
      section.refuse("auto_join", "applies only to a chat group homed at a peer");
    } else if (type_known && group.type != GroupType::chat) {
      section.refuse("auto_join", R"(applies only to a group of type "chat")");
    } else {
      group.auto_join = true;
      section.read("auto_join", group.auto_join, as_boolean);
    }

    if (type_known && group.type != GroupType::prearranged) {
      section.refuse("broadcast", R"(applies only to a group of type "prearranged")");
    } else {
      section.read("broadcast", group.broadcast, as_boolean);
    }

    if (home_known && group.home) return refuse_local_keys(section);
    read_local_group(section, group, users_, type_known);
  }

  /// These name tables that may stand anywhere in the file, so they are read last.
  void read_references(const Outline& outline) {
    const auto radios = read_radios(outline, settings_, adapters_, users_);
    PrivateReader private_keys(settings_, users_);
    std::size_t at = 0;
    for (const auto& section : outline.all("user")) {
      auto& profile = settings_.users.at(at++).profile;
      read_targets(section, profile, groups_);
      private_keys.read(section, profile.private_calls);
    }
    at = 0;
    for (const auto& section : outline.all("adapter")) {
      auto& adapter = settings_.adapters.at(at++);
      private_keys.read(section, adapter.profile.private_calls, adapter.plugin_settings);
    }
    at = 0;
    for (const auto& section : outline.all("radio")) {
      const auto& place = radios.at(at++);
      settings_.radios.at(place.domain).at(place.radio).private_calls =
          private_keys.read_radio(section, place.domain, place.adapter);
    }
    read_private_calls(outline.one("private_calls"), settings_);
    read_radio_lists(outline, settings_, adapters_);
  }

 private:
  void read_addresses(const Section& section, PeerSettings& peer) const {
    const auto parse = [&](const Value& value) -> Result<Address> {
      auto address = next_hop(value, peer.transport == Transport::tls);
      if (address && std::count(peer.fallbacks.begin(), peer.fallbacks.end(), *address) != 0) {
        return Error{in_quotes(address->str()) + " is in the list twice"};
      }
      return address;
    };
    if (!section.find("address")) {
      section.require("address", peer.address, parse);
    } else if (section.read_list("address", peer.fallbacks, parse) && peer.fallbacks.empty()) {
      section.complain("address", "the list is empty; give an address");
    }
    if (peer.fallbacks.empty()) return;
    peer.address = peer.fallbacks.front();
    peer.fallbacks.erase(peer.fallbacks.begin());
  }

  static void read_peer_tls(const Section& section, PeerSettings& peer) {
    if (peer.transport == Transport::tls) {
      section.read("tls_name", peer.tls_name, as_certificate_name);
      section.read("tls_verify", peer.tls_verify, as_boolean);
      return;
    }
    for (const auto* key : {"tls_name", "tls_verify"}) {
      section.refuse(key, R"(applies only with transport = "tls")");
    }
  }

  /// SIP goes out from a listener, so each IP version in use needs one.
  std::optional<Error> unreachable(const Address& address) const {
    if (!address.is_numeric() || settings_.listen.empty()) return std::nullopt;
    for (const auto& listener : settings_.listen) {
      if (listener.is_ipv6() == address.is_ipv6()) return std::nullopt;
    }
    return Error{fmt::format("{0} is {1}, but sip.listen has no {1} address",
                             in_quotes(address.host), address.is_ipv6() ? "IPv6" : "IPv4")};
  }

  Result<Address> next_hop(const Value& value, bool tls) const {
    auto address = as_sip_address(value, tls);
    if (!address) return address;
    if (address->is_wildcard())
      return Error{"a wildcard cannot be sent to; give the peer's address"};
    if (std::count(settings_.listen.begin(), settings_.listen.end(), *address) != 0) {
      return Error{in_quotes(address->str()) + " is the gateway's own sip.listen"};
    }
    const auto& secure = settings_.tls.listen;
    if (std::count(secure.begin(), secure.end(), *address) != 0) {
      return Error{in_quotes(address->str()) + " is the gateway's own tls.listen"};
    }
    if (tls && address->is_numeric() && secure.size() == 1 &&
        secure.front().is_ipv6() != address->is_ipv6()) {
      return Error{in_quotes(address->host) + " is not of the IP version of tls.listen"};
    }
    if (const auto error = unreachable(*address)) return *error;
    return address;
  }

  /// An emergency must name one person, so a user's ID cannot also be a radio's.
  void check_not_ours(const Section& section, const McpttId& id) const {
    if (id == settings_.gateway_id) {
      return section.complain("id", in_quotes(id.str()) + " is the gateway's own ID");
    }
    const auto radio = mcptt::text::number<std::uint32_t>(id.user());
    if (!radio || id.user().starts_with('0')) return;
    for (const auto& adapter : settings_.adapters) {
      const auto has_radio = [&](const Range& range) { return range.contains(*radio); };
      if (adapter.domain == id.domain() &&
          std::any_of(adapter.radios.begin(), adapter.radios.end(), has_radio)) {
        return section.complain("id", fmt::format("{} is the ID of a radio on adapter {}",
                                                  in_quotes(id.str()), in_quotes(adapter.name)));
      }
    }
  }

  Result<std::optional<PeerId>> home(const Value& value) {
    const auto name = as_text(value);
    if (!name) return name.error();
    if (*name == local_home) return std::optional<PeerId>();
    const auto place = peers_.find(*name, {local_home});
    if (!place) return place.error();
    return std::optional(PeerId{*place});
  }

  void read_channel(const Section& section, radio::Channel& channel) {
    const bool known =
        section.require("adapter", channel.adapter, reference_to<AdapterId>(adapters_));
    if (!section.require("talkgroup", channel.talkgroup, as_talkgroup) || !known) return;
    const auto [first, fresh] = channel_lines_.emplace(channel, section.line_of("talkgroup"));
    if (fresh) return;
    section.complain("talkgroup",
                     fmt::format("talkgroup {} of adapter {} is already used on line {}",
                                 number(channel.talkgroup),
                                 in_quotes(section.find("adapter")->text), first->second));
  }

  Settings& settings_;
  Names peers_{"[[peer]]", "name"};
  Names adapters_{"[[adapter]]", "name"};
  Names users_{"[[user]]", "id"};
  Names radio_ids_{"[[user]]", "radio_id"};
  Names domains_{"[[user]]", "speaks_for"};
  Names groups_{"[[group]]", "id"};
  std::map<radio::Channel, unsigned> channel_lines_;
};

}  // namespace

void read_directory(const Outline& outline, Settings& settings, const PluginKeys& keys_of) {
  DirectoryReader reader(settings);
  for (const auto& section : outline.all("peer")) reader.read_peer(section);
  for (const auto& section : outline.all("adapter")) reader.read_adapter(section, keys_of);
  for (const auto& section : outline.all("user")) reader.read_user(section);
  for (const auto& section : outline.all("group")) reader.read_group(section);
  reader.read_talkgroup_lists(outline);
  reader.read_references(outline);
}

}  // namespace iwf::settings
