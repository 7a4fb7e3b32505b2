#include "mcptt/body.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when presence and a filter are written then they read back the same") {
  const auto group = must(GroupId::parse("sip:a&b@x.example"));
  const auto user = must(McpttId::parse("sip:o'neil@x.example"));
  const Body body{.presence = Presence{Uri(group),
                                       {{group, user, "<\"&>", {}, "2030-01-01T00:00:00Z"}},
                                       {must(McpttId::parse("sip:z@x.example"))},
                                       "</p-id>"},
                  .filter = Filter{{user.str()}}};
  const Part wire = encode_body(body);
  const Body read = decode_body(wire.type, wire.content);
  CHECK(read.presence == body.presence);
  CHECK(read.filter == body.filter);
}

TEST_CASE("when presence has the per-user layout then its tuples are clients") {
  const auto presence = must(parse_presence(
      R"(<presence entity="sip:u@x"><tuple id="urn:c"><status>)"
      R"(<affiliation group="sip:g@x" status="affiliating"/></status></tuple></presence>)"));
  const auto found = presence.of(must(GroupId::parse("sip:g@x")), must(McpttId::parse("sip:u@x")));
  CHECK(found.value().at(0).client == "urn:c");
  CHECK(found.value().at(0).status == Affiliation::Status::affiliating);
  CHECK_FALSE(presence.of(must(GroupId::parse("sip:g@x")), must(McpttId::parse("sip:v@x"))));
}

TEST_CASE("when presence cannot be read then its fault is kept apart") {
  const Body body = decode_body(presence_type, "<presence/>");
  CHECK(body.presence_fault.find("entity") != std::string::npos);
  CHECK(body.fault.empty());
}

}  // namespace mcptt::test
