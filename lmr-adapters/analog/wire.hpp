#pragma once

#include <string>

#include "lmr-adapters/analog/audio.hpp"

namespace lmr::analog {

using Datagram = std::vector<std::uint8_t>;

/// What one datagram says. It may say nothing, as a ping does.
struct Arrival {
  Samples audio;
  /// The sender's PTT flag, where there is one.
  bool keyed = true;
  /// The over has ended.
  bool end = false;
  /// The radio that the sender names as the talker, or 0.
  std::uint32_t talker = 0;
  /// Why it was dropped, for the log.
  std::string fault;
};

/// A protocol that carries the channel's audio.
class Wire {
 public:
  virtual ~Wire() = default;

  virtual Arrival read(Bytes datagram, Time now) = 0;
  virtual Datagram write(const Frame& frame, Time due) = 0;
  /// Ends our transmission. Empty if the protocol has no packet for that.
  virtual Datagram write_end() = 0;
};

inline std::uint32_t big_endian(Bytes bytes) {
  std::uint32_t value = 0;
  for (const std::uint8_t byte : bytes) value = value << 8U | byte;
  return value;
}

inline void append_big_endian(Datagram& datagram, std::uint32_t value, unsigned size) {
  while (size-- > 0) datagram.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

}  // namespace lmr::analog
