#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

/// The RTP payload of AMR-WB (RFC 4867 4.3 and 4.4). Nothing here allocates.
namespace mcptt {

/// 20 ms of coded speech.
struct AmrFrame {
  static constexpr std::uint8_t silence = 9;
  static constexpr std::uint8_t lost = 14;
  static constexpr std::uint8_t no_data = 15;
  static constexpr std::uint32_t ticks = 320;

  /// 0 to 8 are the speech modes.
  std::uint8_t type = no_data;
  bool good = true;
  /// From the first bit, and padded with zeros.
  std::array<std::uint8_t, 60> bits{};

  bool is_speech() const { return type < silence; }
  bool operator==(const AmrFrame&) const = default;
};

struct AmrPayload {
  /// 240 ms.
  static constexpr std::size_t most_frames = 12;
  static constexpr std::size_t most_bytes = 1 + most_frames * 61;

  /// The highest mode that the sender wants to receive.
  std::optional<std::uint8_t> mode_request;
  std::size_t count = 0;
  std::array<AmrFrame, most_frames> room;

  std::span<const AmrFrame> frames() const { return {room.data(), count}; }
};

/// None if it is cut short, has a reserved frame type or has too many frames.
std::optional<AmrPayload> unpack_amr(std::span<const std::uint8_t> payload, bool octet_aligned);
/// 1 to most_frames frames, with no mode request. Returns the length.
std::size_t pack_amr(std::span<const AmrFrame> frames, bool octet_aligned,
                     std::span<std::uint8_t, AmrPayload::most_bytes> out);

}  // namespace mcptt
