#pragma once

#include <lmr/adapter.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

/// A frame of speech as base64 (RFC 4648 section 4) of little-endian samples.
namespace lmr::sim {

using Frame = std::array<std::int16_t, LMR_FRAME_SAMPLES>;

std::string encode_pcm(const std::int16_t* frame);
/// Fails unless the text holds exactly one frame. The padding may be left out.
std::optional<Frame> decode_pcm(std::string_view text);

}  // namespace lmr::sim
