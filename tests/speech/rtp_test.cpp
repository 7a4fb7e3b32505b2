#include "tests/speech/frames.hpp"

namespace iwf::speech::test {
namespace {

using mcptt::decode_rtp;

std::uint32_t word_at(const Bytes& bytes, std::size_t word) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < 4; ++i) value = value << 8 | bytes.at(4 * word + i);
  return value;
}

Bytes report_of(RtpReporter& reporter, std::uint32_t ssrc = 1) {
  return reporter.report(ssrc, "iwf", start, {});
}

TEST_CASE("when a packet has CSRCs, an extension and padding then only its payload is left") {
  auto bytes = rtp_packet({97, true, 0xFFFE, 0xFEDCBA98, 0x80000001},
                          {9, 9, 9, 9, 0xBE, 0xDE, 0, 1, 9, 9, 9, 9, 1, 2, 0, 0, 3});
  bytes[0] |= 0x31;
  const auto packet = decode_rtp(bytes).value();
  CHECK(Bytes(packet.payload.begin(), packet.payload.end()) == Bytes{1, 2});
  CHECK(packet.header.payload_type == 97);
  CHECK(packet.header.marker);
  CHECK(packet.header.sequence == 0xFFFE);
  CHECK(packet.header.timestamp == 0xFEDCBA98);
  CHECK(packet.header.ssrc == 0x80000001);

  for (const std::uint8_t padding : Bytes{0, 6, 255}) {
    bytes.back() = padding;
    CHECK(!decode_rtp(bytes));
  }
  bytes[0] &= 0xDF;
  for (std::size_t size = 0; size < 24; ++size) CHECK(!decode_rtp(std::span(bytes).first(size)));
}

TEST_CASE("when a datagram is of the other protocol or cut short then it is refused") {
  RtpReporter reporter;
  const auto report = report_of(reporter);
  CHECK(!decode_rtp(report));
  CHECK(!decode_rtp(Bytes(20, 0)));
  CHECK(reporter.take_report(report, start));
  CHECK(!reporter.take_report(rtp_packet({97}, {}), start));
  CHECK(!reporter.take_report({}, start));
  CHECK(!reporter.take_report(std::span(report).first(report.size() - 1), start));
  CHECK(!reporter.take_report(Bytes{0x80, 200, 0, 1, 0, 0, 0, 1}, start));
}

TEST_CASE("when sending stops or is under another SSRC then reports are a receiver's") {
  RtpReporter reporter;
  reporter.sent({.ssrc = 1}, 33, start);
  for (const int type : {200, 200, 201}) CHECK(report_of(reporter)[1] == type);
  reporter.sent({.ssrc = 2}, 10, start);
  CHECK(report_of(reporter, 1)[1] == 201);
  CHECK(word_at(report_of(reporter, 2), 6) == 10);
}

TEST_CASE("when packets are reordered or their numbers start again then none counts as lost") {
  RtpReporter reporter;
  const auto receive = [&](std::initializer_list<std::uint16_t> sequences, std::uint32_t ssrc) {
    for (const auto each : sequences) reporter.received({.sequence = each, .ssrc = ssrc}, start);
    return report_of(reporter);
  };
  CHECK(word_at(receive({0, 65535, 2, 1}, 7), 3) == 0);
  const auto restarted = receive({30000, 30001, 30002}, 7);
  CHECK(word_at(restarted, 3) == 0);
  CHECK(word_at(restarted, 4) == 30002);
  CHECK(word_at(receive({30002}, 7), 3) == 0xFFFFFF);
  CHECK(word_at(receive({5}, 8), 2) == 8);
  CHECK(receive({}, 8)[0] == 0x80);
}

TEST_CASE("when every other packet is 10 ms late then the jitter is 10 ms") {
  RtpReporter reporter;
  for (std::uint16_t i = 0; i < 200; ++i) {
    reporter.received({.sequence = i, .timestamp = 320U * i - 6400},
                      start + i * 20ms + i % 2 * 10ms);
  }
  CHECK(word_at(report_of(reporter), 5) == doctest::Approx(160).epsilon(0.01));
}

}  // namespace
}  // namespace iwf::speech::test
