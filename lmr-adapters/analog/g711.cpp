#include "lmr-adapters/analog/g711.hpp"

#include <algorithm>
#include <bit>

namespace lmr::analog {
namespace {

// A code is a sign, a segment of three bits and a step of four, with some bits inverted.
constexpr unsigned mu_inverted = 0xFF;
constexpr unsigned a_inverted = 0x55;
/// Puts the edges of the mu-law segments on powers of two.
constexpr unsigned mu_bias = 132;

}  // namespace

std::uint8_t compress(Law law, std::int16_t sample) {
  const bool negative = sample < 0;
  unsigned magnitude = negative ? ~sample : sample;
  if (law == Law::mu) magnitude = std::min(magnitude + mu_bias, 32767U);
  const unsigned segment = std::bit_width(magnitude >> 8U);
  const unsigned shift = law == Law::a && segment == 0 ? 4 : segment + 3;
  const unsigned code = segment << 4U | (magnitude >> shift & 15U);
  if (law == Law::mu) return static_cast<std::uint8_t>((code | (negative ? 128 : 0)) ^ mu_inverted);
  return static_cast<std::uint8_t>((code | (negative ? 0 : 128)) ^ a_inverted);
}

std::int16_t expand(Law law, std::uint8_t code) {
  const unsigned plain = code ^ (law == Law::mu ? mu_inverted : a_inverted);
  const unsigned segment = plain >> 4U & 7U;
  const unsigned step = plain & 15U;
  unsigned magnitude = (33 + 2 * step) << (segment + 2);
  if (law == Law::mu) magnitude -= mu_bias;
  if (law == Law::a && segment == 0) magnitude = 16 * step + 8;
  const bool negative = (plain >= 128) == (law == Law::mu);
  return static_cast<std::int16_t>(negative ? -magnitude : magnitude);
}

}  // namespace lmr::analog
