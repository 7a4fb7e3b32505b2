#pragma once

#include <compare>
#include <optional>

#include "iwf/base/types.hpp"
#include "mcptt/rtp.hpp"

namespace iwf::speech {

inline constexpr Duration frame_time = 20ms;

/// Where a frame belongs in a transmission. A new SSRC or a jump of the timestamp begins a new run,
/// which follows the one before it with no gap.
struct Place {
  std::uint64_t run = 0;
  std::int64_t frame = 0;

  auto operator<=>(const Place&) const = default;
};

/// Turns RTP's wrapping, jumping numbers into places.
class Timeline {
 public:
  /// The place of the first of a packet's `count` frames. The runs before `playing` are over.
  Place place(const mcptt::RtpHeader& header, std::size_t count, std::uint64_t playing, Time now);

 private:
  /// A run, by its newest packet.
  struct Run {
    mcptt::RtpHeader header;
    Place place;
    std::int64_t count = 0;
    Time arrival;

    /// None if the packet is not of this run.
    std::optional<Place> admit(const Run& packet);
  };

  std::optional<Run> current_;
  std::optional<Run> previous_;
};

}  // namespace iwf::speech
