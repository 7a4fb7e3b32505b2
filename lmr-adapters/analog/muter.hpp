#pragma once

#include <deque>

#include "lmr-adapters/analog/modem.hpp"

namespace lmr::analog {

/// A frame from the radios, and how things stood when it came.
struct Heard {
  Frame pcm{};
  bool carrier = false;
  /// It may be our own transmission, or the repeater's tail after it.
  bool echo = false;
};

/// Finds the MDC bursts in the audio, and delays that just long enough to silence them.
class Muter {
 public:
  /// A burst is known 80 ms after its start, which may be anywhere in a frame.
  static constexpr std::size_t delay = 5;

  struct Output {
    std::optional<Heard> frame;
    std::vector<mdc::Finding> findings;
  };

  Output put(const Heard& heard);
  /// As put(), when the audio has stopped. Call it until empty().
  Output drain();

  bool empty() const;
  bool in_burst() const { return fed_ < mute_to_; }
  /// The frames within are no echo after all.
  void trust();

 private:
  Output advance(const std::optional<Heard>& heard);

  mdc::Demodulator demodulator_;
  /// Empty places stand for the time after the audio stopped.
  std::deque<std::optional<Heard>> line_;
  std::int64_t fed_ = 0;
  std::int64_t mute_from_ = 0;
  std::int64_t mute_to_ = 0;
};

}  // namespace lmr::analog
