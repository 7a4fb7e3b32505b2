#include "lmr-adapters/analog/muter.hpp"

#include <algorithm>

namespace lmr::analog {
namespace {

/// 5 ms, for a sender's clock error and the ringing of filters.
constexpr std::int64_t mute_margin = 40;

}  // namespace

Muter::Output Muter::put(const Heard& heard) {
  return advance(heard);
}

Muter::Output Muter::drain() {
  return advance(std::nullopt);
}

bool Muter::empty() const {
  return std::none_of(line_.begin(), line_.end(), [](const auto& one) { return one.has_value(); });
}

void Muter::trust() {
  for (auto& one : line_) {
    if (one) one->echo = false;
  }
}

Muter::Output Muter::advance(const std::optional<Heard>& heard) {
  Output output{.findings = demodulator_.feed(heard ? heard->pcm : Frame{})};
  line_.push_back(heard);
  fed_ += LMR_FRAME_SAMPLES;
  for (const auto& finding : output.findings) {
    mute_from_ = finding.from - mute_margin;
    mute_to_ = std::max(mute_to_, finding.to + mute_margin);
  }

  std::int64_t start = fed_ - std::ssize(line_) * LMR_FRAME_SAMPLES;
  for (auto& one : line_) {
    const auto from = std::clamp<std::int64_t>(mute_from_ - start, 0, LMR_FRAME_SAMPLES);
    const auto to = std::clamp<std::int64_t>(mute_to_ - start, from, LMR_FRAME_SAMPLES);
    if (one) std::fill(one->pcm.begin() + from, one->pcm.begin() + to, 0);
    start += LMR_FRAME_SAMPLES;
  }
  if (line_.size() > delay) {
    output.frame = line_.front();
    line_.pop_front();
  }
  return output;
}

}  // namespace lmr::analog
