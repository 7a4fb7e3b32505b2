#pragma once

#include <doctest/doctest.h>

#include <map>

#include "lmr-adapters/dmr/peer.hpp"

namespace lmr::dmr::test {

using Keys = std::map<std::string, std::string>;

constexpr std::uint32_t repeater = 310001;
constexpr std::uint32_t radio = 1001;
constexpr std::uint32_t group = 101;
constexpr std::uint8_t emergency = LinkControl::emergency;

/// The gateway as a plugin sees it. A key whose value is "-" is left out.
struct Host {
  explicit Host(Keys changes);

  /// The events since the last call, such as "ptt 1001 101 emergency, voice*18, release 1001 101".
  std::string told();
  bool logged(std::string_view text) const { return log.find(text) != std::string::npos; }

  lmr_host host{};
  Keys keys;
  std::vector<lmr_setting> settings;
  std::vector<const lmr_setting*> list;
  std::string problems, log, detail;
  bool up = false;
  std::vector<std::string> events;
  std::uint64_t ticket = 0;
  /// The first sample of each frame.
  std::vector<int> heard;
};

/// A transmission from a radio, packet by packet. Its frames count up from 1 in their first byte.
struct Over {
  LinkControl lc{.destination = group, .source = radio};
  std::uint32_t stream = 7;
  std::uint8_t sequence = 0;
  unsigned bursts = 0;

  Traffic header() { return data(DataType::header); }
  Traffic terminator() { return data(DataType::terminator); }
  Traffic data(DataType type);
  Traffic voice();
};

Over over_with(std::uint8_t options, std::uint32_t source = radio, std::uint32_t to = group,
               std::uint32_t stream = 7);

/// An adapter in virtual time, with a master and a vocoder that answer at once unless told not to.
/// The vocoder turns a frame's first byte into samples of that value, and back.
struct Site : Host {
  explicit Site(Keys changes = {});

  void wait(Duration duration);
  void reply(std::string_view tag, std::uint32_t value = repeater);
  void hear(const Traffic& traffic);
  /// One every 60 ms.
  void talk(Over& over, unsigned bursts);
  void whole_call(Over over);
  void indicate(lmr_indication indication);
  void talker(std::uint32_t priority, std::uint32_t as = 0, std::uint32_t talkgroup = group);
  /// One frame every 20 ms, counting up from 1.
  void say(int frames, std::uint32_t talkgroup = group);
  void idle(std::uint32_t talkgroup = group);
  /// The bursts sent since the last call: H, A to F, T, and K for a CSBK.
  std::string shape();

  Time now = Time{} + 1h;
  bool master_answers = true;
  bool vocoder_answers = true;
  std::deque<Datagram> for_master, for_vocoder;
  /// The tags of all that is not traffic.
  std::vector<std::string> commands;
  std::vector<Traffic> sent;
  std::vector<Time> sent_at;
  std::size_t shown = 0;
  Peer peer;

 private:
  void settle();
  void serve_master(const Datagram& datagram);
  void serve_vocoder(const Datagram& datagram);

  Time due_{};
};

}  // namespace lmr::dmr::test
