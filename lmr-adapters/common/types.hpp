#pragma once

#include <chrono>
#include <cstdint>
#include <span>

namespace lmr {

using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;
using Duration = std::chrono::milliseconds;
using Bytes = std::span<const std::uint8_t>;

}  // namespace lmr
