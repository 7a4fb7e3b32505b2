#include <fmt/core.h>

#include "iwf/settings/readers.hpp"
#include "iwf/settings/values.hpp"

namespace iwf::settings {
namespace {

template <typename Id>
Id default_uri(std::string_view user, const std::string& domain) {
  const auto id = Id::parse(fmt::format("sip:{}@{}", user, domain));
  return id ? *id : Id{};
}

void read_identity(const Section& gateway, Settings& settings) {
  gateway.require("domain", settings.domain, as_domain);
  settings.gateway_id = default_uri<McpttId>("gateway", settings.domain);
  gateway.read("id", settings.gateway_id, as_uri<McpttId>);
  const auto path = [&](const Value& value) { return as_path(value, settings.folder); };
  settings.state_dir = *path({.kind = Value::Kind::text, .text = "state"});
  gateway.read("state_dir", settings.state_dir, path);
}

/// The `parse` of one more address for `others`.
auto listener_among(const std::vector<Address>& others, bool tls) {
  return [&others, tls](const Value& value) -> Result<Address> {
    auto address = as_sip_address(value, tls);
    if (!address) return address;
    if (!address->is_numeric()) {
      return Error{in_quotes(address->host) + " is a name; give an IP address of this machine"};
    }
    for (const auto& other : others) {
      if (other.is_ipv6() != address->is_ipv6()) continue;
      return Error{"give at most one IPv4 and one IPv6 address"};
    }
    return address;
  };
}

void read_tls(const Section& section, Settings& settings) {
  TlsSettings& tls = settings.tls;
  if (!section.read_list("listen", tls.listen, listener_among(tls.listen, true)))
    tls.listen.clear();
  for (const auto& secure : tls.listen) {
    for (const auto& clear : settings.listen) {
      const bool overlap = secure.host == clear.host || secure.is_wildcard() || clear.is_wildcard();
      if (secure.port != clear.port || secure.is_ipv6() != clear.is_ipv6() || !overlap) continue;
      section.complain("listen", fmt::format("port {} is that of sip.listen", secure.port));
    }
  }
  const auto path = [&](const Value& value) { return as_path(value, settings.folder); };
  section.read("authorities", tls.authorities, path);
  if (section.find("certificate") || section.find("key") || !tls.listen.empty()) {
    section.require("certificate", tls.certificate, path);
    section.require("key", tls.key, path);
  }
  section.read("require_client_certificate", tls.require_client_certificate, as_boolean);
  if (tls.require_client_certificate && !section.find("listen")) {
    section.refuse("require_client_certificate", "applies only with tls.listen");
  }
}

void read_sip(const Section& sip, Settings& settings) {
  settings.listen = {{"127.0.0.1", 5060}};
  if (!sip.read_list("listen", settings.listen, listener_among(settings.listen, false))) {
    settings.listen.clear();
  } else if (settings.listen.empty()) {
    sip.complain("listen", "the list is empty; give an address");
  }

  settings.participating_psi = default_uri<Uri>("participating", settings.domain);
  settings.controlling_psi = default_uri<Uri>("controlling", settings.domain);
  sip.read("participating_psi", settings.participating_psi, as_uri<Uri>);
  sip.read("controlling_psi", settings.controlling_psi, as_uri<Uri>);
  if (!settings.controlling_psi.empty() && settings.controlling_psi == settings.participating_psi) {
    sip.complain(sip.find("controlling_psi") ? "controlling_psi" : "participating_psi",
                 "participating_psi and controlling_psi must differ: they tell the roles apart");
  }
}

Result<Range> as_media_ports(const Value& value) {
  const auto ranges = as_ranges(value, UINT16_MAX);
  if (!ranges) return ranges.error();
  if (ranges->size() != 1) return Error{R"(give one range, such as "20000-20999")"};
  const Range ports = ranges->front();
  // RFC 3550 11: RTP has an even port and RTCP the next. Floor control takes the pair after them.
  if (ports.first + ports.first % 2 + 3 > ports.last) {
    return Error{in_quotes(value.text) +
                 " is too small: a call needs 4 consecutive ports, starting at an even one"};
  }
  return ports;
}

Result<std::string> as_resource_priority(const Value& value) {
  const auto text = as_text(value);
  if (!text) return text.error();
  return mcptt::parse_resource_priority(*text);
}

void read_priority(const Section& section, Settings& settings) {
  // A received header is mapped back to a priority, so no two may share a value.
  std::map<std::string, std::string_view> owners;
  for (const auto priority : {Priority::normal, Priority::imminent_peril, Priority::emergency}) {
    const auto key = mcptt::name(priority);
    auto& value = settings.resource_priorities.values.at(static_cast<std::size_t>(priority));
    if (!section.read(key, value, as_resource_priority)) continue;
    const auto [owner, fresh] = owners.emplace(value, key);
    if (fresh) continue;
    section.complain(section.find(key) ? key : owner->second,
                     fmt::format("{} and {} are both {}; they must differ", owner->second, key,
                                 in_quotes(value)));
  }

  enum class Role { participating, controlling };
  std::set<Role> senders{Role::participating, Role::controlling};
  section.read_list(
      "send_as", senders,
      one_of<Role>({{"participating", Role::participating}, {"controlling", Role::controlling}}));
  settings.participating_sends_priority = senders.contains(Role::participating);
  settings.controlling_sends_priority = senders.contains(Role::controlling);
}

void read_timers(const Section& section, Timers& timers) {
  std::map<std::string_view, Duration> sound;
  for (const auto& timer : timer_table) {
    const auto parse = [&](const Value& value) { return as_timer(value, timer); };
    if (section.read(timer.key, timers.*timer.value, parse)) sound[timer.key] = timers.*timer.value;
  }
  for (const auto* key : {"session_interval", "min_session_interval"}) {
    if (!sound.contains(key) || sound[key] % 1s == Duration::zero()) continue;
    section.complain(key, "SIP carries this in whole seconds");
    sound.erase(key);
  }
  const auto in_order = [&](std::string_view shorter, std::string_view longer) {
    if (!sound.contains(shorter) || !sound.contains(longer)) return;
    if (sound[shorter] <= sound[longer]) return;
    section.complain(
        section.find(longer) ? longer : shorter,
        fmt::format("{} ({}) must not be less than {} ({})", longer, spell_duration(sound[longer]),
                    shorter, spell_duration(sound[shorter])));
  };
  in_order("min_session_interval", "session_interval");
  in_order("first_retry", "longest_retry");
}

}  // namespace

void read_gateway(const Outline& outline, Settings& settings) {
  read_identity(outline.one("gateway"), settings);
  read_sip(outline.one("sip"), settings);
  outline.one("sip").read("most_dialogs", settings.most_dialogs,
                          [](const Value& value) { return as_number(value, 1); });
  read_tls(outline.one("tls"), settings);
  outline.one("media").read("ports", settings.media_ports, as_media_ports);
  outline.one("media").read("address", settings.media_address, as_ip);
  outline.one("media").read("reserved_percent", settings.reserved_percent, up_to(90));
  outline.one("media").read("dscp", settings.dscp, up_to(63));
  outline.one("media").read("amr_wb_mode", settings.speech_mode, up_to(8));
  read_outlets(outline, settings);
  read_priority(outline.one("priority"), settings);
  read_timers(outline.one("timers"), settings.timers);
}

}  // namespace iwf::settings
