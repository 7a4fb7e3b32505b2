#pragma once

#include <lmr/adapter.h>

#include <array>
#include <vector>

#include "lmr-adapters/common/types.hpp"

namespace lmr::analog {

using Frame = std::array<std::int16_t, LMR_FRAME_SAMPLES>;
using Samples = std::vector<std::int16_t>;

constexpr int sample_rate = 8000;
constexpr Duration frame_time{20};

/// Rounded up.
constexpr std::size_t frames_in(Duration duration) {
  return (duration + frame_time - Duration{1}) / frame_time;
}

/// RMS in dB below full scale, without the offset that a sound card may add.
double level_of(const Frame& frame);

/// `hertz` is a multiple of 50, so that one frame joins the next without a click.
Frame tone(int hertz, double peak);

/// The last is filled up with silence.
std::vector<Frame> frames_of(std::span<const std::int16_t> samples);

}  // namespace lmr::analog
