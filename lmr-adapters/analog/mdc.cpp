#include "lmr-adapters/analog/mdc.hpp"

#include <bit>

namespace lmr::analog::mdc {
namespace {

// A block is 56 bits of data and 56 of parity. In a word of either, the first bit is the lowest.
constexpr std::size_t half = block_bits / 2;
constexpr std::uint64_t half_mask = (std::uint64_t{1} << half) - 1;
/// The four parity bits that cover data bit 0.
constexpr std::uint64_t checks = 0b110'0101;
/// Beyond this, a CRC that matches is more likely luck than a message.
constexpr std::size_t most_wrong_bits = 9;

std::uint64_t parity_of(std::uint64_t data) {
  return (data ^ data << 2U ^ data << 5U ^ data << 6U) & half_mask;
}

std::size_t place_on_air(std::size_t bit) {
  return 16 * (bit % 7) + bit / 7;
}

std::uint16_t crc_of(std::uint32_t bits) {
  unsigned crc = 0;
  for (unsigned i = 0; i < 32; ++i) crc = crc >> 1U ^ (((crc ^ bits >> i) & 1U) != 0 ? 0x8408 : 0);
  return static_cast<std::uint16_t>(~crc);
}

Block block_of(std::uint64_t data) {
  const std::uint64_t parity = parity_of(data);
  Block block;
  for (std::size_t i = 0; i < half; ++i) {
    block[place_on_air(i)] = (data >> i & 1U) != 0;
    block[place_on_air(half + i)] = (parity >> i & 1U) != 0;
  }
  return block;
}

}  // namespace

Block encode(const Message& message) {
  const std::uint32_t unit = message.unit;
  const std::uint32_t head = message.op | message.arg << 8U | unit >> 8U << 16U | unit << 24U;
  return block_of(head | std::uint64_t{crc_of(head)} << 32U);
}

std::optional<Message> decode(const Block& block) {
  std::uint64_t data = 0;
  std::uint64_t parity = 0;
  for (std::size_t i = 0; i < half; ++i) {
    data |= std::uint64_t{block[place_on_air(i)]} << i;
    parity |= std::uint64_t{block[place_on_air(half + i)]} << i;
  }
  // No two data bits share more than one check, so a majority of a bit's checks decides it.
  std::uint64_t failed = parity ^ parity_of(data);
  for (std::size_t i = 0; i < half; ++i) {
    if (std::popcount(failed & checks << i) < 3) continue;
    data ^= std::uint64_t{1} << i;
    failed ^= checks << i & half_mask;
  }

  if (crc_of(static_cast<std::uint32_t>(data)) != (data >> 32U & 0xFFFFU)) return std::nullopt;
  if ((block ^ block_of(data)).count() > most_wrong_bits) return std::nullopt;
  const auto byte = [&](unsigned index) { return static_cast<std::uint8_t>(data >> 8 * index); };
  return Message{byte(0), byte(1), static_cast<std::uint16_t>(byte(2) << 8U | byte(3))};
}

std::array<std::uint8_t, burst_bits / 8> burst_bytes(const Message& message) {
  std::array<std::uint8_t, burst_bits / 8> bytes{};
  std::size_t count = 0;
  const auto append = [&](bool bit) {
    if (bit) bytes.at(count / 8) |= static_cast<std::uint8_t>(0x80U >> count % 8);
    ++count;
  };
  for (std::size_t i = preamble_bits; i-- > 0;) append((preamble >> i & 1U) != 0);
  for (std::size_t i = sync_bits; i-- > 0;) append((sync_word >> i & 1U) != 0);
  const Block block = encode(message);
  for (std::size_t i = 0; i < block_bits; ++i) append(block[i]);
  return bytes;
}

}  // namespace lmr::analog::mdc
