#pragma once

#include <array>
#include <map>

#include "lmr-adapters/analog/g711.hpp"
#include "lmr-adapters/common/settings.hpp"

namespace lmr::analog {

enum class Protocol { usrp, rtp };
enum class Keying { flag, packets, voice };
enum class EmergencySignal { none, tone, mdc, both };
enum class StatusMeaning { cancel_alert, cancel_emergency, imminent_peril, cancel_imminent_peril };

/// docs/analog.md gives the meaning of each.
struct Config {
  Protocol protocol = Protocol::usrp;
  Endpoint listen;
  Endpoint remote;
  bool any_source_port = false;
  std::uint32_t talkgroup = 0;
  Law codec = Law::mu;
  std::optional<Duration> link_timeout;

  Keying keying = Keying::flag;
  double voice_level = -40;
  Duration hang_time{300};
  Duration look_back{200};
  Duration id_wait{500};

  Duration lead_in{200};
  bool lead_in_tone = false;
  bool duplex = false;
  Duration tail{500};
  Duration time_limit{180'000};

  EmergencySignal emergency_signal = EmergencySignal::tone;
  std::optional<std::uint16_t> unit_id;
  std::map<std::uint8_t, StatusMeaning> statuses;
};

/// Ends in a null pointer.
const char* const* config_keys();

/// Reports every mistake through `settings`.
Config read_config(Settings& settings);

}  // namespace lmr::analog
