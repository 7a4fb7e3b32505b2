#pragma once

#include <deque>

#include "iwf/bridge/context.hpp"

namespace iwf::bridge {

/// Lets frames out at the pace of speech. Radio systems deliver a few at a time, and those pass
/// without waiting.
class Cadence {
 public:
  Time due() const { return next_; }
  void sent(Time now) { next_ = std::max(next_, now - 2 * frame_time) + frame_time; }

 private:
  Time next_;
};

/// Finds the frames that can be left out to catch up: those well inside a pause.
class PauseFinder {
 public:
  /// Takes each frame of one transmission in turn.
  bool is_spare(const radio::Pcm& pcm);

 private:
  double loudest_ = 0;
  unsigned quiet_run_ = 0;
};

/// Speech that waits for the far side to be ready.
class HeldSpeech {
 public:
  /// No more than this many frames behind counts as being up to date.
  static constexpr std::size_t slack = 5;

  struct Frame {
    radio::Pcm pcm;
    /// When it reached the gateway, if its delay is to be measured.
    std::optional<Time> came;
    bool spare;
  };

  void push(const radio::Pcm& pcm, std::optional<Time> came) {
    frames_.push_back({pcm, came, pauses_.is_spare(pcm)});
  }
  /// The next frame, if its time has come.
  std::optional<Frame> pop(Time now);
  std::optional<Time> due() const {
    return frames_.empty() ? std::nullopt : std::optional(cadence_.due());
  }

  std::size_t size() const { return frames_.size(); }
  std::size_t skipped() const { return skipped_; }
  /// Takes back the newest frame, to make room.
  void drop_newest() { frames_.pop_back(); }

 private:
  std::deque<Frame> frames_;
  PauseFinder pauses_;
  Cadence cadence_;
  std::size_t skipped_ = 0;
};

/// Keeps the earliest of several times.
inline void keep_earliest(std::optional<Time>& earliest, std::optional<Time> time) {
  if (time && (!earliest || *time < *earliest)) earliest = time;
}

}  // namespace iwf::bridge
