#include "lmr-adapters/sim/pcm.hpp"

namespace lmr::sim {
namespace {

constexpr std::string_view alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::size_t digits_per_frame = (LMR_FRAME_SAMPLES * 16 + 5) / 6;
constexpr auto digit_values = [] {
  std::array<std::uint8_t, 256> values{};
  for (std::size_t byte = 0; byte < values.size(); ++byte) {
    values[byte] = static_cast<std::uint8_t>(alphabet.find(static_cast<char>(byte)));
  }
  return values;
}();

std::uint16_t swap_bytes(std::uint32_t sample) {
  return static_cast<std::uint16_t>((sample & 0xFF) << 8 | (sample >> 8 & 0xFF));
}

}  // namespace

std::string encode_pcm(const std::int16_t* frame) {
  std::string text;
  text.reserve(digits_per_frame + 1);
  std::uint32_t bits = 0;
  unsigned count = 0;
  for (std::size_t i = 0; i < LMR_FRAME_SAMPLES; ++i) {
    bits = bits << 16 | swap_bytes(static_cast<std::uint16_t>(frame[i]));
    for (count += 16; count >= 6; count -= 6) text += alphabet[bits >> (count - 6) & 63];
  }
  text += alphabet[bits << (6 - count) & 63];
  return text + '=';
}

std::optional<Frame> decode_pcm(std::string_view text) {
  if (text.ends_with('=')) text.remove_suffix(1);
  if (text.size() != digits_per_frame) return std::nullopt;
  Frame frame{};
  std::size_t filled = 0;
  std::uint32_t bits = 0;
  unsigned count = 0;
  for (const char digit : text) {
    const std::uint8_t value = digit_values[static_cast<unsigned char>(digit)];
    if (value >= alphabet.size()) return std::nullopt;
    bits = bits << 6 | value;
    count += 6;
    if (count < 16) continue;
    count -= 16;
    frame.at(filled++) = static_cast<std::int16_t>(swap_bytes(bits >> count));
  }
  return frame;
}

}  // namespace lmr::sim
