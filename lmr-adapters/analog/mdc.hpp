// MDC-1200 messages and their error correction.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>

namespace lmr::analog::mdc {

constexpr std::size_t preamble_bits = 56;
constexpr std::size_t sync_bits = 40;
constexpr std::size_t block_bits = 112;
constexpr std::size_t burst_bits = preamble_bits + sync_bits + block_bits;
constexpr std::uint64_t preamble = 0x55'55'55'55'55'55'55;
constexpr std::uint64_t sync_word = 0x07'09'2A'44'6F;

struct Message {
  std::uint8_t op = 0;
  std::uint8_t arg = 0;
  std::uint16_t unit = 0;

  bool operator==(const Message&) const = default;

  bool is_emergency() const { return op == 0x00 && (arg == 0x80 || arg == 0x81); }
  bool is_start_id() const { return op == 0x01 && arg == 0x80; }
  bool is_end_id() const { return op == 0x01 && arg == 0x00; }
  bool is_status() const { return op == 0x46; }
  bool has_second_block() const { return op == 0x35 || op == 0x55; }
};

constexpr Message emergency(std::uint16_t unit) {
  return {0x00, 0x80, unit};
}
constexpr Message emergency_ack(std::uint16_t unit) {
  return {0x20, 0x00, unit};
}
constexpr Message status_ack(std::uint16_t unit) {
  return {0x23, 0x00, unit};
}

/// Bit 0 is the first on the air.
using Block = std::bitset<block_bits>;

Block encode(const Message& message);
/// Corrects scattered errors and short fades.
std::optional<Message> decode(const Block& block);
/// Preamble, sync word and block. Each byte is sent from its top bit.
std::array<std::uint8_t, burst_bits / 8> burst_bytes(const Message& message);

}  // namespace lmr::analog::mdc
