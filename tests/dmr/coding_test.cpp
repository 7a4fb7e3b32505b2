#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

constexpr LcBytes some_lc{0x00, 0x10, 0x83, 0x01, 0xE2, 0x40, 0xAB, 0xCD, 0xEF};

void flip(Burst& burst, std::size_t bit) {
  put_bits(burst, bit, 1, ~get_bits(burst, bit, 1));
}

}  // namespace

TEST_CASE("when up to three bits of a data burst are wrong then the payload is repaired") {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    Payload payload{};
    for (auto& byte : payload) byte = static_cast<std::uint8_t>(random());
    Burst burst{};
    encode_bptc(payload, burst);
    for (int error = 0; error < round % 4; ++error) {
      const std::size_t bit = random() % 196;
      flip(burst, bit < 98 ? bit : bit + 68);
    }
    REQUIRE(decode_bptc(burst) == payload);
  }
}

TEST_CASE("when one byte of a link control is wrong then it is repaired, and two are refused") {
  for (std::size_t at = 0; at < 12; ++at) {
    for (unsigned error = 1; error < 256; ++error) {
      Payload payload = encode_reed_solomon(some_lc, 0x96);
      payload[at] ^= static_cast<std::uint8_t>(error);
      REQUIRE(decode_reed_solomon(payload, 0x96) == some_lc);
      payload[(at + 1 + error % 11) % 12] ^= 0x35;
      REQUIRE_FALSE(decode_reed_solomon(payload, 0x96));
    }
  }
}

TEST_CASE("when a header is read as a terminator then it is refused") {
  const Burst burst = over_with(emergency).header().burst;
  CHECK(read_lc_burst(burst, DataType::header) == over_with(emergency).lc);
  CHECK_FALSE(read_lc_burst(burst, DataType::terminator));
}

TEST_CASE("when any two bits of the embedded link control are wrong then it is repaired") {
  for (unsigned one = 0; one < 128; ++one) {
    for (unsigned other = 0; other <= one; ++other) {
      Fragments fragments = encode_embedded(some_lc);
      fragments[one / 32] ^= 1U << one % 32;
      if (other != one) fragments[other / 32] ^= 1U << other % 32;
      REQUIRE(decode_embedded(fragments) == some_lc);
    }
  }
}

TEST_CASE("when two bits of an EMB are wrong then it is repaired") {
  for (std::uint8_t value = 0; value < 128; ++value) {
    const unsigned errors = 1U << value % 16 | 1U << value / 8;
    CHECK(decode_emb(static_cast<std::uint16_t>(encode_emb(value) ^ errors)) == value);
  }
}

TEST_CASE("when bursts are noise then no link control or control block is found") {
  std::mt19937 random(2);
  EmbeddedReader reader;
  for (unsigned round = 0; round < 3000; ++round) {
    Burst burst{};
    for (auto& byte : burst) byte = static_cast<std::uint8_t>(random());
    REQUIRE_FALSE(reader.take(burst, round % 6));
    REQUIRE_FALSE(read_csbk(burst));
  }
}

TEST_CASE("when a packet is cut short then it is ignored, unless only its quality bytes are gone") {
  const Traffic traffic = Over().voice();
  const Datagram whole = write_traffic(traffic);
  for (std::size_t size = 0; size < 53; ++size) {
    CHECK(read_master(Bytes(whole).first(size)).index() == 0);
  }
  CHECK(std::get<Traffic>(read_master(Bytes(whole).first(53))) == traffic);
  for (const Datagram& frame : {write_chip_frame(Pcm{-2}), write_chip_frame(Ambe{})}) {
    for (std::size_t size = 0; size < frame.size(); ++size) {
      CHECK(read_chip(Bytes(frame).first(size)).index() == 0);
    }
  }
}

}  // namespace lmr::dmr::test
