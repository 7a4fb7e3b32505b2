#include "lmr-adapters/analog/config.hpp"

#include <fmt/core.h>

namespace lmr::analog {
namespace {

using namespace std::chrono_literals;

/// In the order of StatusMeaning.
constexpr std::array status_keys{"status_cancel_alert", "status_cancel_emergency",
                                 "status_imminent_peril", "status_cancel_imminent_peril"};

void read_addresses(Settings& settings, Config& config) {
  settings.require("listen", R"("127.0.0.1:32001")");
  settings.require("remote", R"("127.0.0.1:34001")");
  const auto listen = settings.endpoint("listen");
  const auto remote = settings.endpoint("remote");
  if (listen && listen->is_multicast()) {
    settings.problem("listen", "listen must not be a multicast address");
  }
  if (remote && (remote->is_multicast() || remote->is_wildcard())) {
    settings.problem("remote", "remote must be the address of one host");
  }
  if (!listen || !remote) return;
  if (listen->is_v6() != remote->is_v6()) {
    settings.problem("remote", "listen and remote must both be IPv4, or both IPv6");
  }
  if (*listen == *remote) settings.problem("remote", "remote must differ from listen");
  config.listen = *listen;
  config.remote = *remote;
}

void read_network(Settings& settings, Config& config) {
  settings.require("protocol", R"("usrp")");
  const auto protocol = settings.choice<Protocol>("protocol", {"usrp", "rtp"});
  config.protocol = protocol.value_or(config.protocol);
  read_addresses(settings, config);
  config.any_source_port = settings.flag("any_source_port").value_or(config.any_source_port);
  const auto codec = settings.choice<Law>("codec", {"pcmu", "pcma"});
  if (codec && protocol == Protocol::usrp) {
    settings.problem("codec", R"(codec is only for protocol = "rtp")");
  }
  config.codec = codec.value_or(config.codec);
  if (settings.text("link_timeout") != "off") {
    config.link_timeout = settings.duration("link_timeout", 1s, 24h);
  }
}

void read_keying(Settings& settings, Config& config) {
  const bool has_flag = config.protocol == Protocol::usrp;
  config.keying = settings.choice<Keying>("keying", {"flag", "packets", "voice"})
                      .value_or(has_flag ? Keying::flag : Keying::packets);
  if (config.keying == Keying::flag && !has_flag) {
    settings.problem("keying", R"(RTP has no PTT flag; keying must be "packets" or "voice")");
  }
  if (const auto level = settings.number("voice_level", -70, -10)) {
    config.voice_level = static_cast<double>(*level);
  }
  // By voice, it must also bridge the pauses between words.
  if (config.keying == Keying::voice) config.hang_time = 1s;
  config.hang_time = settings.duration("hang_time", 60ms, 3s).value_or(config.hang_time);
  config.look_back = settings.duration("look_back", 0ms, 1s).value_or(config.look_back);
  config.id_wait = settings.duration("id_wait", 0ms, 3s).value_or(config.id_wait);

  config.lead_in = settings.duration("lead_in", 0ms, 3s).value_or(config.lead_in);
  config.lead_in_tone = settings.flag("lead_in_tone").value_or(config.lead_in_tone);
  config.duplex = settings.flag("duplex").value_or(config.duplex);
  config.tail = settings.duration("tail", 0ms, 10s).value_or(config.tail);
  config.time_limit = settings.duration("time_limit", 5s, 1h).value_or(config.time_limit);
}

void read_signalling(Settings& settings, Config& config) {
  const auto signal =
      settings.choice<EmergencySignal>("emergency_signal", {"none", "tone", "mdc", "both"});
  config.emergency_signal = signal.value_or(config.emergency_signal);
  if (signal == EmergencySignal::mdc || signal == EmergencySignal::both) {
    settings.require("unit_id", "0x0911");
  }
  if (const auto unit = settings.number("unit_id", 1, 0xFFFF)) {
    config.unit_id = static_cast<std::uint16_t>(*unit);
  }
  for (std::size_t meaning = 0; meaning < status_keys.size(); ++meaning) {
    const char* const key = status_keys.at(meaning);
    const auto status = settings.number(key, 0, 255);
    if (!status) continue;
    const auto added = config.statuses.emplace(static_cast<std::uint8_t>(*status),
                                               static_cast<StatusMeaning>(meaning));
    if (added.second) continue;
    const char* const other = status_keys.at(static_cast<std::size_t>(added.first->second));
    settings.problem(key, fmt::format("{} and {} are both status {}", other, key, *status));
  }
}

}  // namespace

const char* const* config_keys() {
  static constexpr auto keys = std::to_array<const char*>(
      {"protocol",     "listen",       "remote",           "talkgroup",    "any_source_port",
       "codec",        "link_timeout", "keying",           "voice_level",  "hang_time",
       "look_back",    "id_wait",      "lead_in",          "lead_in_tone", "duplex",
       "tail",         "time_limit",   "emergency_signal", "unit_id",      status_keys[0],
       status_keys[1], status_keys[2], status_keys[3],     nullptr});
  return keys.data();
}

Config read_config(Settings& settings) {
  Config config;
  read_network(settings, config);
  settings.require("talkgroup", "101");
  config.talkgroup =
      static_cast<std::uint32_t>(settings.number("talkgroup", 1, UINT32_MAX).value_or(0));
  read_keying(settings, config);
  read_signalling(settings, config);
  return config;
}

}  // namespace lmr::analog
