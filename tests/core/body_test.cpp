#include "mcptt/body.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

const Part alert_part{std::string(info_type), info_with("<alert-ind>true</alert-ind>")};

Body decode_parts(std::vector<Part> parts) {
  const auto whole = join_parts(std::move(parts));
  return decode_body(whole.type, whole.content);
}

}  // namespace

TEST_CASE("when a whole body is encoded then SDP comes first and all parts are read back") {
  const Body sent{.sdp = must(parse_sdp(sdp_with("m=audio 4000 RTP/AVP 97\r\n"))),
                  .info = Info{.emergency = true},
                  .location = Location{.position = Position{1, 2}}};
  const auto whole = encode_body(sent);
  const auto parts = must(split_parts(whole.type, whole.content));
  REQUIRE(parts.size() == 3);
  CHECK(parts[0].type == "application/sdp");
  CHECK(parts[1].type == "application/vnd.3gpp.mcptt-info+xml");
  CHECK(parts[2].type == "application/vnd.3gpp.mcptt-location-info+xml");
  const auto read = decode_body(whole.type, whole.content);
  CHECK(read.fault.empty());
  CHECK(read.sdp == sent.sdp);
  CHECK(read.info == sent.info);
  CHECK(read.location.value().position == Position{1, 2});
  CHECK(encode_body({}) == Part{});
}

TEST_CASE("when the XML types lack their suffix then they are still known") {
  const auto body = decode_parts({{"application/vnd.3gpp.mcptt-info", alert_part.content},
                                  {"application/vnd.3gpp.mcptt-location-info", to_xml(Location{})},
                                  {"text/plain", "hello"}});
  CHECK(body.info);
  CHECK(body.location);
  CHECK(body.other_types == std::vector<std::string>{"text/plain"});
}

TEST_CASE("when the location cannot be read then the alert beside it stands") {
  const auto body = decode_parts({{std::string(location_type), "<location-info"}, alert_part});
  CHECK(body.info.value().alert == true);
  CHECK(body.fault.empty());
  CHECK_FALSE(body.location);
  CHECK(has(body.location_fault, "bad XML"));
}

TEST_CASE("when another part is unreadable or contradicts its twin then the body has a fault") {
  const auto body = decode_parts({{std::string(sdp_type), "junk"}, alert_part});
  CHECK(has(body.fault, "v=0"));
  CHECK(body.info);
  CHECK(decode_parts({alert_part, alert_part}).fault.empty());
  CHECK(has(decode_parts({alert_part, {alert_part.type, info_with("")}}).fault, "two different"));
  CHECK(has(decode_body("multipart/mixed", "x").fault, "boundary"));
}

}  // namespace mcptt::test
