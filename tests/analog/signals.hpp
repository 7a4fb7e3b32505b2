// Test audio, and what a radio path does to it.
#pragma once

#include <random>
#include <string>

#include "lmr-adapters/analog/g711.hpp"
#include "lmr-adapters/analog/modem.hpp"

namespace lmr::analog::test {

Samples silence(int milliseconds);
/// A stand-in for speech in which every sample is known: 500 Hz, and nowhere zero.
Samples hum(int milliseconds, int peak = 8000);
Samples operator+(Samples first, const Samples& second);

Samples scaled(Samples samples, double gain);
Samples through(Law law, Samples samples);
/// As sent by a clock that is `speed` times ours, and `shift` samples early.
Samples resampled(const Samples& samples, double speed, double shift = 0);
/// A first-order filter, as when only one end applies emphasis.
Samples tilted(Samples samples, bool treble);
/// White noise over the whole 4 kHz.
Samples with_noise(Samples samples, double rms, std::mt19937& random);
/// Syllables of random pitch, formants and level, with hiss, whistles, pauses and noise.
Samples babble(int seconds, std::mt19937& random);

std::vector<mdc::Finding> findings_in(const Samples& samples);
std::vector<mdc::Message> messages_in(const Samples& samples);

/// Tries every alignment, polarity, law, level and clock error on a burst that has silence around
/// it, and describes the cases in which `message` was not read exactly once.
std::string misread_cases(const Samples& burst, const mdc::Message& message);

}  // namespace lmr::analog::test
