#include "lmr-adapters/analog/modem.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace lmr::analog::mdc {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
constexpr double samples_per_bit = sample_rate / 1200.0;
constexpr double carrier_per_sample = full_turn * 1500 / sample_rate;
constexpr double samples_per_tick = 2.0 / 3;
constexpr double burst_peak = 0.68 * 32767;
/// How far the filter's centre lies behind the newest sample.
constexpr double filter_delay = 7;

constexpr std::uint64_t heading = preamble << sync_bits | sync_word;
constexpr std::uint64_t heading_turns = heading ^ heading >> 1U;
constexpr std::uint64_t sync_mask = (std::uint64_t{1} << (sync_bits - 1)) - 1;
/// Silencing speech takes more evidence than trying to read does: 16 bits of preamble as well.
constexpr std::uint64_t certain_mask = (std::uint64_t{1} << (sync_bits + 16)) - 1;
constexpr int most_wrong_turns = 7;

/// The sender's bit time against ours. Each is good for about 0.2% either way.
constexpr std::array stretches{1.0, 1.003, 0.997, 1.006, 0.994};
/// The share of each bit in the estimate of the carrier's phase.
constexpr float tracking = 0.125F;

float agreement(std::complex<float> one, std::complex<float> other) {
  return one.real() * other.real() + one.imag() * other.imag();
}

}  // namespace

Samples modulate(const Message& message) {
  const auto bytes = burst_bytes(message);
  const auto bit = [&](std::size_t i) { return (bytes.at(i / 8) << i % 8 & 0x80) != 0; };
  Samples samples(static_cast<std::size_t>(std::ceil(burst_bits * samples_per_bit)));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double bits = static_cast<double>(i) / samples_per_bit;
    const auto index = static_cast<std::size_t>(bits);
    const bool before = index == 0 || bit(index - 1);
    const double cycles = (bits - std::floor(bits)) * (bit(index) == before ? 1 : 1.5);
    const double wave = std::sin(full_turn * cycles) * (before ? 1 : -1);
    samples[i] = static_cast<std::int16_t>(std::lround(burst_peak * wave));
  }
  return samples;
}

Demodulator::Demodulator() : points_(kept_ticks) {
  // The matched filter is half a cosine, two bits wide, on the carrier. It has a null at 0 Hz.
  constexpr std::array lags{0.0, 1.0 / 3, -1.0 / 3};
  for (std::size_t phase = 0; phase < filters_.size(); ++phase) {
    for (std::size_t tap = 0; tap < taps; ++tap) {
      const double offset = static_cast<double>(tap) - filter_delay - lags.at(phase);
      if (std::abs(offset) >= samples_per_bit) continue;
      const double weight = std::cos(full_turn / 4 * offset / samples_per_bit);
      filters_.at(phase).at(tap) = Point(std::polar(weight, carrier_per_sample * offset));
    }
  }
}

std::vector<Finding> Demodulator::feed(std::span<const std::int16_t> samples) {
  std::vector<Finding> found;
  for (const std::int16_t sample : samples) {
    std::shift_right(recent_.begin(), recent_.end(), 1);
    recent_[0] = sample;
    if (odd_sample_) {
      tick(filters_[1], found);
      tick(filters_[2], found);
    } else {
      tick(filters_[0], found);
    }
    odd_sample_ = !odd_sample_;
  }
  return found;
}

void Demodulator::tick(const std::array<Point, taps>& filter, std::vector<Finding>& found) {
  Point sum;
  for (std::size_t tap = 0; tap < taps; ++tap) sum += filter[tap] * recent_[tap];
  points_[now_ % kept_ticks] = sum;
  seek_sync(found);
  read_due(found);
  ++now_;
}

void Demodulator::seek_sync(std::vector<Finding>& found) {
  const bool turned =
      agreement(points_[now_ % kept_ticks], points_[(now_ - ticks_per_bit) % kept_ticks]) < 0;
  auto& turns = turns_[now_ % ticks_per_bit];
  turns = turns << 1U | (turned ? 1U : 0U);

  const std::uint64_t wrong = turns ^ heading_turns;
  if (std::popcount(wrong & sync_mask) > most_wrong_turns) return;
  candidates_.push_back(now_);
  if (begun_ || std::popcount(wrong & certain_mask) > most_wrong_turns) return;
  begun_ = now_;
  found.push_back(finding(Finding::Kind::begun, now_));
}

void Demodulator::read_due(std::vector<Finding>& found) {
  constexpr std::int64_t longest_block = (block_bits + 1) * ticks_per_bit;
  if (!candidates_.empty() && now_ >= candidates_.front() + longest_block) {
    const std::int64_t sync_end = candidates_.front();
    candidates_.pop_front();
    for (const double stretch : stretches) {
      const auto message = read(sync_end, stretch);
      if (!message) continue;
      found.push_back(finding(Finding::Kind::read, sync_end, *message));
      candidates_.clear();
      begun_.reset();
      return;
    }
  }
  if (begun_ && now_ > *begun_ + longest_block + ticks_per_bit) {
    found.push_back(finding(Finding::Kind::unreadable, *begun_));
    begun_.reset();
  }
}

std::optional<Message> Demodulator::read(std::int64_t sync_end, double stretch) const {
  const auto bit_end = [&](double bits) {
    return point_at(static_cast<double>(sync_end) + bits * ticks_per_bit * stretch);
  };
  // The sync word's known bits give the carrier's phase, and with it the polarity.
  Point carrier;
  for (int back = sync_bits - 1; back >= 0; --back) {
    const Point point = bit_end(-back);
    carrier += tracking * (((sync_word >> back & 1U) != 0 ? point : -point) - carrier);
  }
  Block block;
  for (std::size_t i = 0; i < block_bits; ++i) {
    const Point point = bit_end(static_cast<double>(i + 1));
    block[i] = agreement(point, carrier) > 0;
    carrier += tracking * ((block[i] ? point : -point) - carrier);
  }
  return decode(block);
}

/// Between two ticks the envelope hardly changes, but the carrier turns by 45 degrees.
Demodulator::Point Demodulator::point_at(double when) const {
  const double nearest = std::round(when);
  const auto turn = static_cast<float>((when - nearest) * samples_per_tick * carrier_per_sample);
  return points_[static_cast<std::size_t>(nearest) % kept_ticks] * std::polar(1.0F, turn);
}

Finding Demodulator::finding(Finding::Kind kind, std::int64_t sync_end, const Message& message) {
  const double at = (static_cast<double>(sync_end) - kept_ticks) * samples_per_tick - filter_delay;
  const double blocks = message.has_second_block() ? 2 : 1;
  return {kind, std::llround(at - (preamble_bits + sync_bits) * samples_per_bit),
          std::llround(at + blocks * block_bits * samples_per_bit), message};
}

}  // namespace lmr::analog::mdc
