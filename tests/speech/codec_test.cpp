#include "iwf/speech/codec.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "tests/speech/frames.hpp"

namespace iwf::speech::test {
namespace {

constexpr double tone_step = 2 * std::numbers::pi * 1000 / 8000;

/// 1 kHz. A frame holds whole periods, so it may be repeated.
radio::Pcm tone() {
  radio::Pcm pcm{};
  for (int i = 0; i < 160; ++i) pcm[i] = static_cast<std::int16_t>(9000 * std::sin(tone_step * i));
  return pcm;
}

double tone_amplitude(const radio::Pcm& pcm) {
  std::complex<double> sum;
  for (int i = 0; i < 160; ++i) sum += static_cast<double>(pcm[i]) * std::polar(1.0, tone_step * i);
  return std::abs(sum) / 80;
}

double loudness(const radio::Pcm& pcm) {
  double sum = 0;
  for (const double sample : pcm) sum += sample * sample;
  return std::sqrt(sum / 160);
}

TEST_CASE("when a tone is coded in each mode and packed then it comes back at its level") {
  Encoder encoder;
  Decoder decoder;
  for (std::uint8_t mode = 0; mode <= 8; ++mode) {
    radio::Pcm heard{};
    for (int i = 0; i < 10; ++i) {
      const auto frame = encoder.encode(tone(), mode);
      REQUIRE(frame.type == mode);
      REQUIRE(mcptt::unpack_amr(packed({&frame, 1}, false), false).value().room[0] == frame);
      heard = decoder.decode(frame);
    }
    CHECK(tone_amplitude(heard) == doctest::Approx(9000).epsilon(0.3));
  }
}

TEST_CASE("when a transmission begins then its first frame is heard") {
  CHECK(loudness(Decoder().decode(Encoder().encode(tone(), 2))) > 1000);
}

TEST_CASE("when frames are lost or damaged then they are concealed, and a long loss fades") {
  Encoder encoder;
  Decoder with_loss;
  Decoder with_damage;
  for (int i = 0; i < 20; ++i) {
    const auto frame = encoder.encode(tone(), 2);
    with_loss.decode(frame);
    with_damage.decode(frame);
  }
  std::mt19937 random(1);
  auto damaged = random_frame(8, random);
  damaged.good = false;
  auto heard = with_loss.decode({.type = AmrFrame::lost});
  CHECK(loudness(heard) > 1500);
  CHECK(with_damage.decode(damaged) == heard);
  for (int i = 0; i < 20; ++i) heard = with_loss.decode({.type = AmrFrame::lost});
  CHECK(loudness(heard) < 300);
}

TEST_CASE("when silence frames come then there is comfort noise at their level") {
  const auto noise = [](std::uint8_t energy) {
    // TS 26.201 4.2.3: 28 bits of spectrum, 6 of energy, dithering, "update", and the mode.
    const AmrFrame update{.type = AmrFrame::silence,
                          .bits = {0, 0, 0, static_cast<std::uint8_t>(energy >> 2),
                                   static_cast<std::uint8_t>(energy << 6 | 0x12)}};
    Encoder encoder;
    Decoder decoder;
    for (int i = 0; i < 10; ++i) decoder.decode(encoder.encode({}, 2));
    for (int i = 0; i < 31; ++i) decoder.decode(i % 8 == 0 ? update : AmrFrame{});
    return loudness(decoder.decode({}));
  };
  CHECK(noise(24) > 1);
  CHECK(noise(40) > 2 * noise(24));
}

TEST_CASE("when frames of every type hold noise then the speech after them is still decoded") {
  std::mt19937 random(1);
  Encoder encoder;
  Decoder decoder;
  for (int i = 0; i < 1000; ++i) decoder.decode(random_frame(random() % 16, random));
  radio::Pcm heard{};
  for (int i = 0; i < 30; ++i) heard = decoder.decode(encoder.encode(tone(), 8));
  CHECK(tone_amplitude(heard) > 6000);
}

}  // namespace
}  // namespace iwf::speech::test
