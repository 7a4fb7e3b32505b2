// Against the output of other implementations.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>

#include "lmr-adapters/analog/usrp.hpp"
#include "tests/analog/signals.hpp"

namespace lmr::analog::test {
namespace {

/// Ends the program with ctest's code for "skipped" if the outside material is not there.
std::string vector_file(const std::string& name) {
  const char* const folder = std::getenv("IWF_REFERENCE_DIR");  // NOLINT(concurrency-mt-unsafe)
  if (!folder) std::_Exit(77);
  const std::string vectors = std::string(folder) + "/radio/vectors/";
  if (!std::ifstream(vectors + "SOURCES.txt")) std::_Exit(77);
  const std::ifstream file(vectors + name, std::ios::binary);
  REQUIRE_MESSAGE(file.is_open(), name);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

/// Every string value of this key, in order.
std::vector<std::string> values_of(const std::string& json, const std::string& key) {
  const std::string lead = '"' + key + "\": \"";
  std::vector<std::string> values;
  for (auto at = json.find(lead); at != std::string::npos; at = json.find(lead, at)) {
    at += lead.size();
    values.push_back(json.substr(at, json.find('"', at) - at));
  }
  return values;
}

Datagram from_hex(const std::string& hex) {
  Datagram bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(hex.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

struct Vector {
  mdc::Message message;
  std::string bytes;
  Samples audio;
};

std::vector<Vector> mdc_vectors() {
  const auto json = vector_file("mdc/mdc1200.json");
  std::vector<Vector> vectors;
  for (const auto& name : values_of(json, "file")) {
    const auto value = [&](const char* key) { return values_of(json, key).at(vectors.size()); };
    const auto wav = vector_file("mdc/" + name);
    const auto data = wav.substr(wav.find("data") + 8);
    Samples audio(data.size() / 2);
    std::memcpy(audio.data(), data.data(), 2 * audio.size());
    const auto unit = static_cast<std::uint16_t>(big_endian(from_hex(value("unit_id"))));
    vectors.push_back({{from_hex(value("op")).at(0), from_hex(value("arg")).at(0), unit},
                       value("bytes_before_differential_coding"),
                       audio});
  }
  REQUIRE(vectors.size() >= 6);
  return vectors;
}

}  // namespace

TEST_CASE("when a vector's message is encoded then the bytes and the length are the vector's") {
  for (const auto& vector : mdc_vectors()) {
    CHECK(fmt::format("{:02x}", fmt::join(mdc::burst_bytes(vector.message), "")) == vector.bytes);
    CHECK((silence(100) + mdc::modulate(vector.message) + silence(100)).size() ==
          vector.audio.size());
  }
}

TEST_CASE("when a vector is shifted, inverted, companded, weak or off clock then it is read") {
  for (const auto& vector : mdc_vectors()) {
    CHECK(messages_in(vector.audio) == std::vector{vector.message});
    const Samples trimmed(vector.audio.begin() + 760, vector.audio.end() - 760);
    CHECK(misread_cases(trimmed, vector.message) == "");
  }
}

TEST_CASE("when a vector is 10 dB above the noise then it is read 99 times in 100") {
  std::mt19937 random(4);
  for (const auto& vector : mdc_vectors()) {
    int read = 0;
    for (int i = 0; i < 100; ++i) {
      const auto heard =
          with_noise(scaled(vector.audio, 0.5), 0.34 * 32767 / std::sqrt(20), random);
      if (messages_in(heard) == std::vector{vector.message}) ++read;
    }
    CHECK(read >= 99);
  }
}

TEST_CASE("when another program's USRP packets are read then we write the same, and see the end") {
  const auto packets = values_of(vector_file("usrp.json"), "hex");
  for (const bool lenient : {false, true}) {
    Usrp usrp(lenient);
    const Arrival voice = usrp.read(from_hex(packets.at(0)), {});
    REQUIRE(voice.audio.size() == LMR_FRAME_SAMPLES);
    CHECK(voice.keyed);
    CHECK(voice.audio[0] == -119);
    for (int sequence = 0; sequence < 26; ++sequence) usrp.write_end();
    CHECK(usrp.write(frames_of(voice.audio).front(), {}) == from_hex(packets.at(0)));
    CHECK(usrp.read(from_hex(packets.at(1)), {}).end);
  }
}

}  // namespace lmr::analog::test
