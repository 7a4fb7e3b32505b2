#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mcptt/priority.hpp"

namespace mcptt {

/// A floor control message (TS 24.380 8.2). Peers leave out any of the fields.
struct FloorMessage {
  enum class Kind : std::uint8_t {
    request = 0,
    granted = 1,
    taken = 2,
    deny = 3,
    release = 4,
    idle = 5,
    revoke = 6,
    queue_position_request = 8,
    queue_position = 9,
    ack = 10,
  };
  /// 8.2.6.2.
  enum DenyCause : std::uint16_t { floor_taken = 1, alone = 3, receive_only = 5, queue_full = 7 };
  /// 8.2.10.2.
  enum RevokeCause : std::uint16_t { too_long = 2, no_permission = 3, pre_empted = 4 };
  struct QueuePlace {
    static constexpr std::uint8_t not_queued = 254;

    std::uint8_t position = 0;
    std::uint8_t priority = 0;
    bool operator==(const QueuePlace&) const = default;
  };

  Kind kind = Kind::request;
  bool wants_ack = false;
  /// Of the RTCP header. The machines leave it to whoever sends the message.
  std::uint32_t sender = 0;

  std::optional<std::uint8_t> priority;
  std::optional<std::uint16_t> duration;
  std::optional<std::uint16_t> cause;
  std::string cause_text;
  std::optional<QueuePlace> queue;
  /// Outside text, not checked as a URI. Empty if absent.
  std::string granted_party;
  std::string user;
  std::optional<bool> may_request;
  std::optional<std::uint16_t> sequence;
  std::optional<std::uint16_t> source;
  std::optional<Kind> acknowledged;
  std::optional<std::uint16_t> indicator;
  std::optional<std::uint32_t> talker_ssrc;
  /// Track Info, as it came. A server's answer must carry it back.
  std::string track;

  bool operator==(const FloorMessage&) const = default;
};

/// The Floor Indicator of a call (8.2.3.15).
std::uint16_t floor_indicator(Priority priority, bool queueing, bool broadcast = false);
/// The priority that a Floor Indicator states.
Priority indicated_priority(std::uint16_t indicator);

/// The messages of one datagram. What is unknown or malformed is passed over (8.1.4).
std::vector<FloorMessage> decode_floor(std::span<const std::uint8_t> datagram);
/// An identity or Track Info too long for its field is left out, and a cause's text is cut.
std::vector<std::uint8_t> encode_floor(const FloorMessage& message);

}  // namespace mcptt
