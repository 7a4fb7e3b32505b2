#include "mcptt/amr_wb.hpp"

#include <algorithm>

namespace mcptt {
namespace {

/// By frame type (TS 26.201 table 2).
constexpr std::array<std::uint16_t, 16> amr_bit_counts{132, 177, 253, 285, 317,
                                                       365, 397, 461, 477, 40};
constexpr unsigned no_mode_request = 15;

/// In bits. The two packings differ only in that one pads every field to a byte.
struct AmrWidths {
  bool padded;

  std::size_t of(std::size_t bits) const { return padded ? (bits + 7) / 8 * 8 : bits; }
  std::size_t header() const { return of(4); }
  std::size_t entry() const { return of(6); }
  std::size_t frame(const AmrFrame& frame) const { return of(amr_bit_counts[frame.type & 15]); }
};

/// Copies `count` bits from bit `at` to the start of `out`, and zeroes the rest of the last byte.
void read_bits(const std::uint8_t* in, std::size_t at, std::size_t count, std::uint8_t* out) {
  if (count == 0) return;
  in += at / 8;
  const std::size_t shift = at % 8;
  const std::size_t last = (count - 1) / 8;
  for (std::size_t i = 0; i < last; ++i) {
    out[i] = static_cast<std::uint8_t>((in[i] << 8 | in[i + 1]) >> (8 - shift));
  }
  const std::size_t rest = count - 8 * last;
  const unsigned pair = in[last] << 8 | (shift + rest > 8 ? in[last + 1] : 0);
  out[last] = static_cast<std::uint8_t>(pair >> (8 - shift) & 0xFF00U >> rest);
}

/// Adds the first `count` bits of `in` at bit `at`. From there on, `out` must be zero.
void write_bits(const std::uint8_t* in, std::size_t count, std::uint8_t* out, std::size_t at) {
  if (count == 0) return;
  out += at / 8;
  const std::size_t shift = at % 8;
  const std::size_t last = (count - 1) / 8;
  unsigned carry = out[0];
  for (std::size_t i = 0; i < last; ++i) {
    out[i] = static_cast<std::uint8_t>(carry | in[i] >> shift);
    carry = in[i] << (8 - shift);
  }
  const std::size_t rest = count - 8 * last;
  const unsigned tail = in[last] & 0xFF00U >> rest;
  out[last] = static_cast<std::uint8_t>(carry | tail >> shift);
  if (shift + rest > 8) out[last + 1] = static_cast<std::uint8_t>(tail << (8 - shift));
}

}  // namespace

std::optional<AmrPayload> unpack_amr(std::span<const std::uint8_t> payload, bool octet_aligned) {
  const AmrWidths widths{octet_aligned};
  const std::size_t end = 8 * payload.size();
  std::size_t at = widths.header();
  AmrPayload out;
  for (bool more = true; more; at += widths.entry()) {
    if (at + widths.entry() > end || out.count == AmrPayload::most_frames) return std::nullopt;
    std::uint8_t entry = 0;
    read_bits(payload.data(), at, 6, &entry);
    auto& frame = out.room[out.count++];
    more = (entry & 0x80) != 0;
    frame.type = entry >> 3 & 15;
    frame.good = (entry & 4) != 0;
    if (frame.type > AmrFrame::silence && frame.type < AmrFrame::lost) return std::nullopt;
  }
  for (auto& frame : std::span(out.room).first(out.count)) {
    if (at + widths.frame(frame) > end) return std::nullopt;
    read_bits(payload.data(), at, amr_bit_counts[frame.type], frame.bits.data());
    at += widths.frame(frame);
  }
  // RFC 4867 4.3.1: a request for anything but a speech mode is ignored.
  if (const std::uint8_t mode = payload[0] >> 4; mode < AmrFrame::silence) out.mode_request = mode;
  return out;
}

std::size_t pack_amr(std::span<const AmrFrame> frames, bool octet_aligned,
                     std::span<std::uint8_t, AmrPayload::most_bytes> out) {
  frames = frames.first(std::min(frames.size(), AmrPayload::most_frames));
  const AmrWidths widths{octet_aligned};
  std::size_t entry_at = widths.header();
  std::size_t at = entry_at + frames.size() * widths.entry();
  std::size_t end = at;
  for (const auto& frame : frames) end += widths.frame(frame);
  const std::size_t size = (end + 7) / 8;
  std::fill_n(out.data(), size, std::uint8_t{0});

  out[0] = no_mode_request << 4;
  for (const auto& frame : frames) {
    const auto entry = static_cast<std::uint8_t>((&frame == &frames.back() ? 0 : 0x80) |
                                                 (frame.type & 15) << 3 | (frame.good ? 4 : 0));
    write_bits(&entry, 6, out.data(), entry_at);
    entry_at += widths.entry();
  }
  for (const auto& frame : frames) {
    write_bits(frame.bits.data(), amr_bit_counts[frame.type & 15], out.data(), at);
    at += widths.frame(frame);
  }
  return size;
}

}  // namespace mcptt
