#pragma once

#include <string>
#include <vector>

#include "iwf/base/radio.hpp"

namespace iwf::lab {

/// Speech as the radio side has it: 8 kHz, mono, in whole frames.
using Sound = std::vector<radio::Pcm>;

Duration length_of(const Sound& sound);
/// Some frame is louder than a codec's rendering of silence.
bool is_audible(const Sound& sound);

/// Takes any rate from 4 to 384 kHz, and mixes the channels.
Result<Sound> read_wav(const std::string& path);
/// Has espeak-ng read the text aloud.
Result<Sound> synthesize(const std::string& text);
/// Fails if the file exists.
std::optional<Error> write_wav(const std::string& path, const Sound& sound);

}  // namespace iwf::lab
