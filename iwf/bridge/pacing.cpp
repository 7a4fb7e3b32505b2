#include "iwf/bridge/pacing.hpp"

namespace iwf::bridge {

bool PauseFinder::is_spare(const radio::Pcm& pcm) {
  // A pause is below -55 dBFS, or below both -40 dBFS and the talker's peak less 30 dB. Its first
  // 100 ms stay, so that words keep their endings and do not run together.
  constexpr double surely_quiet = 58.0 * 58.0;
  constexpr double never_quiet = 328.0 * 328.0;
  constexpr unsigned kept = 5;

  double power = 0;
  for (const std::int16_t sample : pcm) power += static_cast<double>(sample) * sample;
  power /= static_cast<double>(pcm.size());
  loudest_ = std::max(loudest_, power);
  const bool quiet = power < std::clamp(loudest_ / 1000, surely_quiet, never_quiet);
  quiet_run_ = quiet ? quiet_run_ + 1 : 0;
  return quiet_run_ > kept;
}

std::optional<HeldSpeech::Frame> HeldSpeech::pop(Time now) {
  if (frames_.empty() || now < cadence_.due()) return std::nullopt;
  // The frame before a word stays too, as the word may begin softly inside it.
  while (frames_.size() > slack && frames_[0].spare && frames_[1].spare) {
    frames_.pop_front();
    ++skipped_;
  }
  const Frame frame = frames_.front();
  frames_.pop_front();
  cadence_.sent(now);
  return frame;
}

}  // namespace iwf::bridge
