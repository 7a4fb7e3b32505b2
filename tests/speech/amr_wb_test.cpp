#include <algorithm>
#include <bitset>
#include <string>

#include "tests/speech/frames.hpp"

namespace iwf::speech::test {
namespace {

using mcptt::unpack_amr;

/// RFC 4867 4.3 and 4.4, a bit at a time.
Bytes packed_slowly(const std::vector<AmrFrame>& frames, bool octet_aligned) {
  std::string bits;
  const auto add = [&](const std::string& field) {
    bits += field;
    while (octet_aligned && bits.size() % 8 != 0) bits += '0';
  };
  add("1111");
  for (const auto& frame : frames) {
    add((&frame == &frames.back() ? "0" : "1") + std::bitset<4>(frame.type).to_string() +
        (frame.good ? "1" : "0"));
  }
  for (const auto& frame : frames) {
    std::string field;
    for (const auto byte : frame.bits) field += std::bitset<8>(byte).to_string();
    add(field.substr(0, bits_of_type.at(frame.type)));
  }
  Bytes bytes((bits.size() + 7) / 8);
  for (std::size_t i = 0; i < bits.size(); ++i) {
    bytes[i / 8] |= static_cast<std::uint8_t>((bits[i] - '0') << (7 - i % 8));
  }
  return bytes;
}

TEST_CASE("when any mix of frames is packed then each bit is in its place and comes back") {
  std::mt19937 random(1);
  for (int round = 0; round < 400; ++round) {
    const bool octet_aligned = round % 2 == 0;
    std::vector<AmrFrame> frames(1 + random() % AmrPayload::most_frames);
    for (auto& frame : frames) {
      frame = random_frame(frame_types.at(random() % frame_types.size()), random);
      frame.good = random() % 4 != 0;
    }
    auto bytes = packed(frames, octet_aligned);
    REQUIRE(bytes == packed_slowly(frames, octet_aligned));
    const auto payload = unpack_amr(bytes, octet_aligned).value();
    REQUIRE(std::ranges::equal(payload.frames(), frames));
    REQUIRE(!payload.mode_request);
    const Bytes cut(bytes.begin(), bytes.end() - 1);
    REQUIRE(!unpack_amr(cut, octet_aligned));
  }
}

TEST_CASE("when a frame has bits beyond its length then they are not sent") {
  AmrFrame dirty{.type = 1};
  dirty.bits.fill(0xFF);
  for (const bool octet_aligned : {false, true}) {
    const std::vector frames{dirty, AmrFrame{.type = 0}, dirty};
    CHECK(packed(frames, octet_aligned) == packed_slowly(frames, octet_aligned));
  }
}

TEST_CASE("when the largest packet is packed then it fills its room") {
  const std::vector frames(AmrPayload::most_frames, AmrFrame{.type = 8});
  CHECK(packed(frames, true).size() == AmrPayload::most_bytes);
}

TEST_CASE("when a payload requests a mode then only a speech mode counts") {
  for (const bool octet_aligned : {false, true}) {
    auto bytes = packed(std::vector<AmrFrame>(1), octet_aligned);
    for (int mode = 0; mode < 16; ++mode) {
      bytes[0] = static_cast<std::uint8_t>(mode << 4 | (bytes[0] & 15));
      const auto request = unpack_amr(bytes, octet_aligned).value().mode_request;
      CHECK(request.value_or(99) == (mode <= 8 ? mode : 99));
    }
  }
}

TEST_CASE("when a payload is empty, endless or has a reserved type then it is refused") {
  for (const bool octet_aligned : {false, true}) {
    CHECK(!unpack_amr({}, octet_aligned));
    CHECK(!unpack_amr(Bytes(100, 0xFF), octet_aligned));
    CHECK(!unpack_amr(packed_slowly(std::vector<AmrFrame>(13), octet_aligned), octet_aligned));
    for (std::uint8_t type = 10; type <= 13; ++type) {
      CHECK(!unpack_amr(packed_slowly({AmrFrame{.type = type}}, octet_aligned), octet_aligned));
    }
  }
}

}  // namespace
}  // namespace iwf::speech::test
