#include "tests/analog/signals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lmr::analog::test {
namespace {

using std::numbers::pi;

std::int16_t clipped(double value) {
  return static_cast<std::int16_t>(std::lround(std::clamp(value, -32768.0, 32767.0)));
}

class Formant {
 public:
  Formant(double hertz, double width)
      : radius_(std::exp(-pi * width / sample_rate)),
        pull_(2 * radius_ * std::cos(2 * pi * hertz / sample_rate)) {}

  double operator()(double input) {
    const double output = input + pull_ * last_ - radius_ * radius_ * before_;
    before_ = last_;
    last_ = output;
    return output;
  }

 private:
  double radius_;
  double pull_;
  double last_ = 0;
  double before_ = 0;
};

Samples syllable(std::mt19937& random) {
  const auto any = [&](double least, double most) {
    return std::uniform_real_distribution(least, most)(random);
  };
  std::vector<double> wave(static_cast<std::size_t>(any(400, 3000)));
  std::array formants{Formant(any(250, 900), 80), Formant(any(900, 2300), 110),
                      Formant(any(2300, 3300), 160)};
  const double kind = any(0, 1);
  const double hertz = kind < 0.05 ? any(1000, 2000) : any(80, 320);
  const double glide = any(-0.3, 0.3);
  double cycles = 0;
  double peak = 1e-9;
  for (std::size_t i = 0; i < wave.size(); ++i) {
    const double part = static_cast<double>(i) / static_cast<double>(wave.size());
    cycles += hertz * (1 + glide * part) / sample_rate;
    double value = kind < 0.25 ? any(-1, 1) : std::floor(cycles);
    cycles -= std::floor(cycles);
    for (auto& formant : formants) value = formant(value);
    wave[i] = (kind < 0.05 ? std::sin(2 * pi * cycles) : value) * std::sin(pi * part);
    peak = std::max(peak, std::abs(wave[i]));
  }
  const double gain = 32767 * std::pow(10, any(-30, 3) / 20) / peak;
  Samples samples;
  samples.reserve(wave.size());
  for (const double value : wave) samples.push_back(clipped(value * gain));
  return samples;
}

}  // namespace

Samples silence(int milliseconds) {
  return Samples(std::size_t{8} * milliseconds);
}

Samples hum(int milliseconds, int peak) {
  Samples samples = silence(milliseconds);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = clipped(peak * std::sin(pi * (static_cast<double>(i % 16) + 0.5) / 8));
  }
  return samples;
}

Samples operator+(Samples first, const Samples& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Samples scaled(Samples samples, double gain) {
  for (auto& sample : samples) sample = clipped(sample * gain);
  return samples;
}

Samples through(Law law, Samples samples) {
  for (auto& sample : samples) sample = expand(law, compress(law, sample));
  return samples;
}

Samples resampled(const Samples& samples, double speed, double shift) {
  constexpr std::ptrdiff_t reach = 6;
  Samples result(static_cast<std::size_t>(static_cast<double>(samples.size()) / speed));
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double at = static_cast<double>(i) * speed + shift;
    const auto centre = static_cast<std::ptrdiff_t>(at);
    double sum = 0;
    for (auto j = std::max<std::ptrdiff_t>(centre - reach + 1, 0);
         j <= centre + reach && j < std::ssize(samples); ++j) {
      if (samples[j] == 0) continue;
      const double x = pi * (at - static_cast<double>(j));
      sum += samples[j] * (x == 0 ? 1 : reach * std::sin(x) * std::sin(x / reach) / (x * x));
    }
    result[i] = clipped(sum);
  }
  return result;
}

Samples tilted(Samples samples, bool treble) {
  double memory = 0;
  for (auto& sample : samples) {
    const double output = treble ? sample - 0.85 * memory : sample + 0.85 * memory;
    memory = treble ? sample : output;
    sample = clipped(output / 2);
  }
  return samples;
}

Samples with_noise(Samples samples, double rms, std::mt19937& random) {
  std::normal_distribution noise(0.0, rms);
  for (auto& sample : samples) sample = clipped(sample + noise(random));
  return samples;
}

Samples babble(int seconds, std::mt19937& random) {
  const std::size_t length = std::size_t{sample_rate} * seconds;
  Samples all;
  while (all.size() < length) {
    const Samples part = random() % 4 == 0 ? silence(300) : syllable(random);
    all = std::move(all) + with_noise(part, 1 << random() % 14, random);
  }
  all.resize(length);
  return all;
}

std::vector<mdc::Finding> findings_in(const Samples& samples) {
  return mdc::Demodulator().feed(samples);
}

std::vector<mdc::Message> messages_in(const Samples& samples) {
  std::vector<mdc::Message> messages;
  for (const auto& finding : findings_in(samples + silence(20))) {
    if (finding.kind == mdc::Finding::Kind::read) messages.push_back(finding.message);
  }
  return messages;
}

std::string misread_cases(const Samples& burst, const mdc::Message& message) {
  const double peak = *std::max_element(burst.begin(), burst.end());
  std::string misread;
  for (const double speed : {0.995, 1.0, 1.005}) {
    const Samples sent = resampled(burst, speed);
    // Three bits are 20 samples, so there are no other alignments.
    for (std::size_t shift = 0; shift < 20; ++shift) {
      for (const double gain : {1.0, -1.0, 0.178, -0.178, 0.0316, -0.0316}) {
        const Samples heard = scaled(Samples(shift) + sent, gain * 32767 / peak);
        const auto check = [&](const char* coding, const Samples& samples) {
          if (messages_in(samples) == std::vector{message}) return;
          misread += fmt::format("speed {}, shift {}, gain {}, {}\n", speed, shift, gain, coding);
        };
        check("linear", heard);
        check("mu-law", through(Law::mu, heard));
        check("A-law", through(Law::a, heard));
      }
    }
  }
  return misread;
}

}  // namespace lmr::analog::test
