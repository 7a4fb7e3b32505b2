#pragma once

#include <cstdint>

namespace lmr::analog {

/// The two laws of ITU-T G.711.
enum class Law { mu, a };

std::uint8_t compress(Law law, std::int16_t sample);
std::int16_t expand(Law law, std::uint8_t code);

}  // namespace lmr::analog
