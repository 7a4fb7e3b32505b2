#pragma once

#include <optional>

#include "lmr-adapters/analog/g711.hpp"
#include "lmr-adapters/analog/wire.hpp"

namespace lmr::analog {

/// G.711 in RTP (RFC 3550, RFC 3551). It reads both laws, and writes one.
class Rtp final : public Wire {
 public:
  /// `seed` gives the source identifier and the first sequence number and timestamp.
  Rtp(Law law, std::uint32_t seed);

  Arrival read(Bytes datagram, Time now) override;
  Datagram write(const Frame& frame, Time due) override;
  Datagram write_end() override;

 private:
  struct Latest {
    std::uint32_t source;
    std::uint16_t sequence;
    Time came;
  };

  /// How many packets are missing before this one; nothing if it is late or a copy.
  std::optional<std::size_t> place(const Latest& packet);

  Law law_;
  std::uint32_t source_;
  std::uint16_t sequence_;
  std::uint32_t timestamp_;
  bool talking_ = false;
  std::optional<Time> last_written_;
  std::optional<Latest> latest_;
};

}  // namespace lmr::analog
