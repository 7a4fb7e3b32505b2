#pragma once

#include <doctest/doctest.h>

#include "lmr-adapters/analog/channel.hpp"
#include "tests/analog/signals.hpp"

namespace lmr::analog::test {

using namespace std::chrono_literals;
using Keys = std::map<std::string, std::string>;
using Lines = std::vector<std::string>;

/// The gateway's side of the plugin interface. It keeps all that it is told.
class Gateway {
 public:
  /// `keys` are added to a sound USRP configuration, and an empty value removes a key.
  explicit Gateway(Keys keys);
  Gateway(const Gateway&) = delete;

  bool logged(std::string_view part) const;

  lmr_host host{};
  Config config;
  Lines problems;
  Lines log;
  Lines links;
  /// All but speech, such as "ptt 4660" or "open 7".
  Lines events;
  std::vector<lmr_event> requests;
  Samples speech;

 private:
  void on_event(const lmr_event& event);

  Keys keys_;
  std::vector<lmr_setting> settings_;
  std::vector<const lmr_setting*> pointers_;
};

/// A channel in virtual time, between that gateway and a radio site.
class Site : public Gateway {
 public:
  explicit Site(Keys keys = {});

  void wait(Duration duration);
  void deliver(Bytes datagram);
  /// A packet every 20 ms.
  void play(const Samples& audio);
  void unkey();
  void over(const Samples& audio);

  void tell(lmr_indication indication);
  void answer(std::size_t request, bool accepted, const char* reason = "");
  void talker(std::uint32_t priority = LMR_PRIORITY_NORMAL);
  void say(const Samples& audio);

  Time now = Time() + 1h;
  Channel channel;
  std::error_code send_error;
  /// What the radios were sent, with the time of each frame.
  Samples aired;
  std::vector<Time> frame_times;
  int ends = 0;

 private:
  std::error_code on_datagram(Bytes datagram);

  std::unique_ptr<Wire> wire_;
};

constexpr std::uint16_t unit = 0x1234;

inline Samples burst(std::uint8_t op, std::uint8_t arg, std::uint16_t from = unit) {
  return mdc::modulate({op, arg, from});
}
inline Samples start_id(std::uint16_t from = unit) {
  return burst(0x01, 0x80, from);
}
inline Samples alarm(std::uint16_t from = unit) {
  return burst(0x00, 0x80, from);
}

/// How much of it is not silence, in ms.
std::ptrdiff_t sound_in(const Samples& samples);

}  // namespace lmr::analog::test
