// The MDC-1200 modem: 1200 bit/s, where a repeated bit is 1200 Hz and a changed bit 1800 Hz.
#pragma once

#include <complex>
#include <deque>

#include "lmr-adapters/analog/audio.hpp"
#include "lmr-adapters/analog/mdc.hpp"

namespace lmr::analog::mdc {

Samples modulate(const Message& message);

/// What the demodulator has found. Each burst gives `begun` 80 ms after its start, and then one of
/// the other two. A weak one may give `read` alone.
struct Finding {
  enum class Kind { begun, read, unreadable };

  Kind kind = Kind::begun;
  /// The burst's first sample and the one after its last, counted from the first sample fed.
  std::int64_t from = 0;
  std::int64_t to = 0;
  Message message;
};

/// The signal is minimum-shift keying on 1500 Hz, whose phase at the end of a bit is that bit. So
/// the sync word is sought by changes of phase, which needs no lock, and the block is then read
/// against the carrier's phase, where one error does not spread to the bits after it.
class Demodulator {
 public:
  Demodulator();

  std::vector<Finding> feed(std::span<const std::int16_t> samples);

 private:
  /// The matched filter is evaluated at ticks of 12 kHz: three for every two samples.
  static constexpr std::int64_t ticks_per_bit = 10;
  static constexpr std::size_t taps = 16;
  static constexpr std::size_t kept_ticks = 2048;
  using Point = std::complex<float>;

  void tick(const std::array<Point, taps>& filter, std::vector<Finding>& found);
  void seek_sync(std::vector<Finding>& found);
  void read_due(std::vector<Finding>& found);
  std::optional<Message> read(std::int64_t sync_end, double stretch) const;
  Point point_at(double when) const;
  static Finding finding(Finding::Kind kind, std::int64_t sync_end, const Message& message = {});

  std::array<std::array<Point, taps>, 3> filters_{};
  /// The newest first.
  std::array<float, taps> recent_{};
  bool odd_sample_ = false;
  std::vector<Point> points_;
  /// It starts a whole history in, so that looking back never gives a negative tick.
  std::int64_t now_ = kept_ticks;
  /// For each tick of a bit, whether the phase turned over in each of the last 64 bits.
  std::array<std::uint64_t, ticks_per_bit> turns_{};
  /// Ticks at which a sync word may have ended.
  std::deque<std::int64_t> candidates_;
  std::optional<std::int64_t> begun_;
};

}  // namespace lmr::analog::mdc
