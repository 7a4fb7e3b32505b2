#include <doctest/doctest.h>

#include <cstdlib>

#include "tests/analog/signals.hpp"

namespace lmr::analog::test {
namespace {

/// The figures of docs/analog.md take longer than the suite may.
bool measuring() {
  return std::getenv("IWF_MEASURE") != nullptr;  // NOLINT(concurrency-mt-unsafe)
}

mdc::Message any_message(std::mt19937& random) {
  return {static_cast<std::uint8_t>(random()), static_cast<std::uint8_t>(random()),
          static_cast<std::uint16_t>(random())};
}

struct Tally {
  int read = 0;
  int wrong = 0;
};

/// Each burst has its own content, timing, polarity and clock error.
Tally tally_at(double signal_to_noise, int bursts) {
  std::mt19937 random(1);
  std::uniform_real_distribution part(0.0, 1.0);
  const double noise = 0.17 * 32767 / std::sqrt(2.0) / std::pow(10, signal_to_noise / 20);
  Tally tally;
  for (int i = 0; i < bursts; ++i) {
    const auto message = any_message(random);
    const double speed = 0.995 + 0.01 * part(random);
    Samples burst = silence(20) + mdc::modulate(message) + silence(10);
    burst = scaled(resampled(burst, speed, 20 * part(random)), i % 2 == 0 ? 0.25 : -0.25);
    for (const auto& read : messages_in(with_noise(burst, noise, random))) {
      ++(read == message ? tally.read : tally.wrong);
    }
  }
  return tally;
}

}  // namespace

TEST_CASE("when any one or two bits of a block are wrong then they are corrected") {
  const mdc::Message message{0x46, 0x07, 0xBEEF};
  int failures = 0;
  for (std::size_t first = 0; first < mdc::block_bits; ++first) {
    for (std::size_t second = first; second < mdc::block_bits; ++second) {
      const auto errors = mdc::Block().set(first).set(second);
      if (mdc::decode(mdc::encode(message) ^ errors) != message) ++failures;
    }
  }
  CHECK(failures == 0);
}

TEST_CASE("when eight bits in a row are wrong then they are corrected") {
  const auto message = mdc::emergency(0x1234);
  for (std::size_t first = 0; first + 8 <= mdc::block_bits; ++first) {
    CHECK(mdc::decode(mdc::encode(message) ^ mdc::Block(0xFF) << first) == message);
  }
}

TEST_CASE("when a block is all zeros or all ones then it is no message") {
  CHECK_FALSE(mdc::decode(mdc::Block()));
  CHECK_FALSE(mdc::decode(~mdc::Block()));
}

TEST_CASE("when a burst is shifted, inverted, companded, weak or off clock then it is read") {
  const auto message = mdc::emergency(0xC0DE);
  CHECK(misread_cases(silence(5) + mdc::modulate(message) + silence(5), message) == "");
}

TEST_CASE("when the path tilts, clips or offsets a burst then it is read") {
  std::mt19937 random(2);
  for (int i = 0; i < 30; ++i) {
    const std::vector sent{any_message(random)};
    const Samples burst = Samples(i) + mdc::modulate(sent.front());
    CHECK(messages_in(tilted(burst, true)) == sent);
    CHECK(messages_in(tilted(burst, false)) == sent);
    CHECK(messages_in(scaled(burst, 10)) == sent);
    Samples offset = scaled(burst, 0.05);
    for (auto& sample : offset) sample = static_cast<std::int16_t>(sample + 8000);
    CHECK(messages_in(offset) == sent);
  }
}

TEST_CASE("when bursts follow each other closely then each is read and located") {
  const auto first = mdc::modulate(mdc::emergency(1));
  const auto found =
      findings_in(silence(100) + first + mdc::modulate(mdc::emergency(2)) + silence(20));
  REQUIRE(found.size() == 4);
  CHECK(found[1].message == mdc::emergency(1));
  CHECK(found[3].message == mdc::emergency(2));
  CHECK(std::abs(found[1].from - 800) < 8);
  CHECK(std::abs(found[1].to - 800 - std::ssize(first)) < 8);
}

TEST_CASE("when the signal is 10 dB above the noise then 99% of bursts are read and none wrongly") {
  const auto tally = tally_at(10, 500);
  CHECK(tally.read >= 495);
  CHECK(tally.wrong == 0);
}

TEST_CASE("when the noise rises then bursts are lost but not misread") {
  const int bursts = measuring() ? 10'000 : 100;
  for (const double ratio : {10, 6, 4, 2, 0, -2}) {
    const auto tally = tally_at(ratio, bursts);
    if (measuring())
      MESSAGE(ratio, " dB: ", tally.read, " of ", bursts, " read, ", tally.wrong, " misread");
    CHECK(tally.wrong == 0);
  }
}

TEST_CASE("when there is only speech and noise then nothing is read or muted") {
  std::mt19937 random(3);
  mdc::Demodulator demodulator;
  std::size_t found = 0;
  for (int minute = 0; minute < (measuring() ? 60 : 2); ++minute) {
    found += demodulator.feed(babble(60, random)).size();
  }
  CHECK(found == 0);
}

}  // namespace lmr::analog::test
