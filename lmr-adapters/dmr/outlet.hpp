#pragma once

#include <deque>
#include <random>

#include "lmr-adapters/dmr/context.hpp"
#include "lmr-adapters/dmr/homebrew.hpp"

namespace lmr::dmr {

/// An echo begins no later than this after the original ends.
constexpr Duration echo_time = 1s;

/// Numbers and sends our bursts, and knows them again if they come back.
class Outlet {
 public:
  Outlet(Context& context, std::uint32_t seed) : context_(context), random_(seed) {}

  /// The first packet of a new stream, without its burst.
  Traffic begin(std::uint32_t source, std::uint32_t destination, bool is_private);
  /// Sends the packet, and makes it the next one of its stream. `help`: an emergency, a peril or
  /// an alarm.
  void send(Traffic& traffic, bool help);

  bool is_our_stream(std::uint32_t stream) const;
  /// A master may give an echo a new stream ID, so it is also known by its source. A call for help
  /// is never the echo of anything less.
  bool has_sent_call(std::uint32_t source, bool help, Duration within) const;
  bool has_sent_alarm(std::uint32_t source) const;

 private:
  struct Sent {
    std::uint32_t stream;
    std::uint32_t source;
    bool control;
    bool help;
    Time last;
  };

  Context& context_;
  std::mt19937 random_;
  std::deque<Sent> sent_;
};

}  // namespace lmr::dmr
