#include <random>

#include "tests/floor/support.hpp"

namespace mcptt::test {

namespace {

FloorMessage with_every_field() {
  FloorMessage message = floor_message(Kind::taken, 255);
  message.wants_ack = true;
  message.sender = 0xF1020384;
  message.priority = 200;
  message.duration = 300;
  message.cause_text = "busy";
  message.queue = FloorMessage::QueuePlace{2, 130};
  message.granted_party = "sip:a@example.org";
  message.user = "sip:bb@example.org";
  message.may_request = false;
  message.sequence = 65535;
  message.source = 2;
  message.acknowledged = Kind::release;
  message.indicator = 0x1400;
  message.talker_ssrc = 0x80FF0001;
  message.track = std::string("\1\0\0\0\0\0", 6);
  return message;
}

}  // namespace

TEST_CASE("when a message has every field or none then it is read back as written") {
  for (const FloorMessage& message : {with_every_field(), floor_message(Kind::idle)}) {
    CHECK(decode_floor(encode_floor(message)) == std::vector{message});
  }
}

TEST_CASE("when a datagram has unknown or malformed parts then the rest is read") {
  const auto messages = decode_floor(from_hex(
      "80c90001 00000001"                    // a receiver report
      "8bcc0002 00000001 4d435054"           // an unknown subtype
      "81cc0002 00000001 4d435043"           // another application
      "81cc0008 00000001 4d435054"           // Floor Granted, with
      "c8000301 02030000 63010700 00010500"  // a long field, an unknown one, a short priority,
      "0102000a 06ff4141"                    // a duration and a field that overruns
      "a5cc0004 00000001 4d435054 08020009 00020004"  // Floor Idle with RTCP padding
      "84cc0009 00000001 4d435054"));                 // a message cut short
  REQUIRE(messages.size() == 2);
  CHECK(messages[0].duration == 10);
  CHECK(!messages[0].priority);
  CHECK(messages[0].user.empty());
  CHECK(messages[1].sequence == 9);
  CHECK(!messages[1].priority);
}

TEST_CASE(
    "when a text is too long for its field then no false identity or half character is sent") {
  FloorMessage message = floor_message(Kind::deny, 1);
  message.user = std::string(256, 'a');
  message.granted_party = std::string(255, 'b');
  message.cause_text = std::string(252, 'c') + "é";
  const auto read = decode_floor(encode_floor(message)).at(0);
  CHECK(read.user.empty());
  CHECK(read.granted_party == message.granted_party);
  CHECK(read.cause_text == std::string(252, 'c'));
}

TEST_CASE("when a datagram is damaged then whatever is read from it can be written again") {
  std::mt19937 random(1);
  for (int round = 0; round < 5000; ++round) {
    auto bytes = encode_floor(with_every_field());
    for (int hit = 0; hit < 3; ++hit) {
      bytes[random() % bytes.size()] = static_cast<std::uint8_t>(random());
    }
    if (round % 4 == 0) bytes.resize(random() % bytes.size());
    for (const auto& message : decode_floor(bytes)) {
      REQUIRE(decode_floor(encode_floor(message)) == std::vector{message});
    }
  }
}

TEST_CASE("when a call has a priority then its Floor Indicator says so") {
  CHECK(floor_indicator(Priority::normal, true) == 0x8400);
  CHECK(floor_indicator(Priority::normal, false, true) == 0x4000);
  CHECK(floor_indicator(Priority::imminent_peril, false) == 0x0800);
  CHECK(floor_indicator(Priority::emergency, false) == 0x1000);
  CHECK(indicated_priority(0x1800) == Priority::emergency);
}

}  // namespace mcptt::test
