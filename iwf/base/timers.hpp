#pragma once

#include <array>
#include <string_view>

#include "iwf/base/types.hpp"

namespace iwf {

/// The value of a timer that is "off".
inline constexpr Duration timer_off = Duration::zero();

/// The [timers] of the configuration. `timer_table` says what each one means.
struct Timers {
  Duration emergency_limit = timer_off;
  Duration session_interval = 1800s;
  Duration min_session_interval = 90s;
  Duration invite_limit = 32s;
  Duration emergency_wait = 2s;
  Duration first_retry = 500ms;
  Duration longest_retry = 4s;
  Duration alert_repeat = 30s;
  Duration speech_hold = 10s;
  Duration talker_silence = 4s;
  Duration talk_limit = 30s;
  Duration revoke_grace = 3s;
  Duration floor_repeat = 1s;
  Duration idle_call = 30s;
  Duration idle_leave = 5min;
  Duration probe_interval = 10s;
  Duration history_limit = 2160h;
  Duration ring_limit = 30s;
  Duration private_call_limit = timer_off;
  Duration position_limit = 10min;

  bool operator==(const Timers&) const = default;
};

struct TimerDefinition {
  std::string_view key;
  Duration Timers::*value;
  Duration least;
  Duration most;
  bool may_be_off;
  std::string_view meaning;
};

// clang-format off
inline constexpr auto timer_table = std::to_array<TimerDefinition>({
  {"emergency_limit", &Timers::emergency_limit, 1s, 168h, true,
   "TNG2: how long an emergency lasts in a group homed here"},
  {"session_interval", &Timers::session_interval, 2s, 24h, false,
   "Session-Expires that the gateway asks for (RFC 4028)"},
  {"min_session_interval", &Timers::min_session_interval, 2s, 24h, false,
   "Min-SE: a shorter interval gets 422. RFC 4028 allows no less than 90 s outside a lab"},
  {"invite_limit", &Timers::invite_limit, 1s, 10min, false,
   "How long an INVITE may go without a final answer"},
  {"emergency_wait", &Timers::emergency_wait, 100ms, 32s, false,
   "How long an emergency or alert waits behind a lesser request before it overtakes it"},
  {"first_retry", &Timers::first_retry, 100ms, 2s, false,
   "Wait before an undelivered alert, emergency or peril is sent again; doubles each time"},
  {"longest_retry", &Timers::longest_retry, 100ms, 1min, false,
   "The most that this wait grows to"},
  {"alert_repeat", &Timers::alert_repeat, 1s, 1h, true,
   "How long after its acceptance the same alert counts as a repeat and is not sent again"},
  {"speech_hold", &Timers::speech_hold, 200ms, 1min, false,
   "The most speech that waits, in each direction of a group, for the far side to be ready"},
  {"talker_silence", &Timers::talker_silence, 500ms, 6s, false,
   "T1: a talker from whom nothing comes for this long loses the floor"},
  {"talk_limit", &Timers::talk_limit, 1s, 1h, true,
   "T2: the longest transmission in a group homed here"},
  {"revoke_grace", &Timers::revoke_grace, 100ms, 10s, false,
   "T3: how long a member may go on after Floor Revoke"},
  {"floor_repeat", &Timers::floor_repeat, 100ms, 2s, false,
   "T7, T8, T20, T100, T101 and T104: the wait before a floor message is repeated"},
  {"idle_call", &Timers::idle_call, 1s, 24h, true,
   "T4: a private call, or a prearranged call homed here, is released after this long with no traffic"},
  {"idle_leave", &Timers::idle_leave, 1s, 24h, true,
   "The gateway leaves a call homed at a peer after this long with no traffic"},
  {"probe_interval", &Timers::probe_interval, 200ms, 1h, true,
   "How often each address of a peer is probed with OPTIONS"},
  {"history_limit", &Timers::history_limit, 1h, 87600h, false,
   "How long the history of incidents is kept: 90 days by default"},
  {"ring_limit", &Timers::ring_limit, 1s, 3min, false,
   "How long a private call rings, in either direction"},
  {"private_call_limit", &Timers::private_call_limit, 1s, 24h, true,
   "The longest private call. It stands still during an emergency, and then starts from zero"},
  {"position_limit", &Timers::position_limit, 1s, 168h, true,
   "A radio's position that is older than this goes with no alert and answers no request"},
});
// clang-format on

}  // namespace iwf
