#pragma once

#include <doctest/doctest.h>

#include <random>
#include <vector>

#include "iwf/base/types.hpp"
#include "mcptt/amr_wb.hpp"
#include "mcptt/rtp.hpp"

namespace iwf::speech::test {

using mcptt::AmrFrame;
using mcptt::AmrPayload;
using mcptt::RtpHeader;
using mcptt::RtpReporter;
using Bytes = std::vector<std::uint8_t>;

inline constexpr Time start{1h};
inline constexpr std::array<std::size_t, 16> bits_of_type{132, 177, 253, 285, 317,
                                                          365, 397, 461, 477, 40};
inline constexpr std::array<std::uint8_t, 12> frame_types{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 15};

inline AmrFrame random_frame(std::uint8_t type, std::mt19937& random) {
  AmrFrame frame{.type = type};
  for (std::size_t bit = 0; bit < bits_of_type.at(type); ++bit) {
    frame.bits.at(bit / 8) |= static_cast<std::uint8_t>(random() % 2 << (7 - bit % 8));
  }
  return frame;
}

inline Bytes packed(std::span<const AmrFrame> frames, bool octet_aligned) {
  std::array<std::uint8_t, AmrPayload::most_bytes> out{};
  out.fill(0xFF);
  return {out.data(), out.data() + pack_amr(frames, octet_aligned, out)};
}

inline Bytes rtp_packet(const RtpHeader& header, const Bytes& payload) {
  std::array<std::uint8_t, RtpHeader::size> head{};
  encode_rtp_header(header, head);
  Bytes packet(head.begin(), head.end());
  packet.insert(packet.end(), payload.begin(), payload.end());
  return packet;
}

}  // namespace iwf::speech::test
