#include "lmr-adapters/analog/audio.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lmr::analog {

double level_of(const Frame& frame) {
  double sum = 0;
  double squares = 0;
  for (const double sample : frame) {
    sum += sample;
    squares += sample * sample;
  }
  const double power = (squares - sum * sum / LMR_FRAME_SAMPLES) / LMR_FRAME_SAMPLES;
  return 10 * std::log10(std::max(power, 0.01) / (32768.0 * 32768.0));
}

Frame tone(int hertz, double peak) {
  Frame frame{};
  for (int i = 0; i < LMR_FRAME_SAMPLES; ++i) {
    const double phase = 2 * std::numbers::pi * hertz * i / sample_rate;
    frame[i] = static_cast<std::int16_t>(std::lround(32767 * peak * std::sin(phase)));
  }
  return frame;
}

std::vector<Frame> frames_of(std::span<const std::int16_t> samples) {
  std::vector<Frame> frames((samples.size() + LMR_FRAME_SAMPLES - 1) / LMR_FRAME_SAMPLES);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    frames[i / LMR_FRAME_SAMPLES][i % LMR_FRAME_SAMPLES] = samples[i];
  }
  return frames;
}

}  // namespace lmr::analog
