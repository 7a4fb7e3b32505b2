#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

#include "tests/floor/support.hpp"

namespace mcptt::test {

TEST_CASE("when other implementations' floor messages are read then their values are found") {
  const char* const folder = std::getenv("IWF_REFERENCE_DIR");  // NOLINT(concurrency-mt-unsafe)
  if (!folder || !std::filesystem::is_directory(std::string(folder) + "/spec")) std::_Exit(77);
  std::ifstream file(std::string(folder) + "/spec/samples/floor/mcpt-packets.tsv");
  std::map<std::string, FloorMessage> samples;
  for (std::string name, hex; file >> name >> hex;) {
    INFO(name);
    const auto messages = decode_floor(from_hex(hex));
    REQUIRE(messages.size() == 1);
    const FloorMessage& message = messages[0];
    if (name.find("ackreq") != std::string::npos) CHECK(message.wants_ack);
    // Only the location in one Floor Taken is a field that we pass over.
    const std::size_t skipped = name.starts_with("openmcx-taken") ? 4 : 0;
    CHECK(encode_floor(message).size() + skipped == hex.size() / 2);
    samples[name.substr(0, name.find('('))] = message;
  }
  CHECK(samples.size() >= 22);
  CHECK(samples.at("openmcx-granted-ackreq").duration == 30);
  CHECK(samples.at("openmcx-granted-ackreq").talker_ssrc == 0x93A1937F);
  CHECK(samples.at("openmcx-taken-ackreq").talker_ssrc == 0x93A1937F);
  CHECK(samples.at("openmcx-server-ack-of-release").acknowledged == Kind::release);
  CHECK(samples.at("openmcx-server-ack-of-release").source == 2);
  CHECK(samples.at("ella-request").priority == 5);
  CHECK(samples.at("ella-request").indicator == 0x8400);
  CHECK(samples.at("ella-taken").granted_party == "sip:alice@x");
  CHECK(samples.at("ella-taken").may_request == true);
  CHECK(samples.at("ella-idle").sequence == 65535);
  CHECK(samples.at("ella-deny-cause1-text").cause_text == "busy");
  CHECK(brief(samples.at("ella-deny-cause1-text")) == "deny1");
  CHECK(brief(samples.at("ella-revoke-cause2")) == "revoke2");
  CHECK(brief(samples.at("ella-queue-position-request")) == "where");
  CHECK(brief(samples.at("ella-queue-position-info")) == "position3");
}

}  // namespace mcptt::test
