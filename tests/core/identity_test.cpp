#include "mcptt/identity.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when URIs differ only in spelling then they are one identity") {
  const auto id = must(McpttId::parse(" SIP:%61lice%2f@MCPTT.Example\r\n"));
  CHECK(id.str() == "sip:alice%2F@mcptt.example");
  CHECK(id == must(McpttId::parse("sip:alice%2F@mcptt.example")));
  CHECK(id != must(McpttId::parse("sip:Alice%2F@mcptt.example")));
  CHECK(id != must(McpttId::parse("sips:alice%2F@mcptt.example")));
  CHECK(id < must(McpttId::parse("sip:bob@mcptt.example")));
  CHECK(GroupId(id).str() == id.str());
}

TEST_CASE("when an identity is taken apart then user and domain are found") {
  const auto full = must(Uri::parse("sip:+1;ext=2@[2001:DB8::1]:5060;Session=AbC"));
  CHECK(full.user() == "+1;ext=2");
  CHECK(full.domain() == "[2001:db8::1]:5060");
  CHECK(full.str().ends_with(";Session=AbC"));
  const auto host_only = must(Uri::parse("sip:mcptt.example;lr"));
  CHECK(host_only.user().empty());
  CHECK(host_only.domain() == "mcptt.example");
  CHECK(Uri().empty());
  CHECK(Uri().user().empty());
  CHECK(Uri().domain().empty());
}

TEST_CASE("when text is no SIP URI then the faulty part is named") {
  for (const auto* text : {"", "sip", "alice@mcptt.example", "tel:+1555", "<sip:a@b>"}) {
    CHECK_REFUSED(Uri::parse(text), "must start with sip:");
  }
  for (const auto* text : {"sip:@b", "sip:a b@c", "sip:a>@b", "sip:a%@b", "sip:a%4@b", "sip:a%zz@b",
                           "sip:a:secret@b", "sip:\xc3\xa9@b", "sip:a\"@b"}) {
    CHECK_REFUSED(Uri::parse(text), "user part");
  }
  for (const auto* text : {"sip:", "sip:a@", "sip:a@b@c", "sip:a@b:", "sip:a@b:65536", "sip:a@[::1",
                           "sip:a@[]", "sip:a@[xyz]", "sip:a@[::1]x", "sip:a@b?Subject=x"}) {
    CHECK_REFUSED(Uri::parse(text), "host");
  }
  CHECK_REFUSED(Uri::parse("sip:a@b;x=<"), "parameter");
  CHECK_REFUSED(Uri::parse("sip:a@b\r\nVia: x"), R"("sip:a@b\x0d\x0aVia: x")");
  CHECK(Uri::parse("sip:" + std::string(251, 'a')));
  CHECK_REFUSED(Uri::parse("sip:" + std::string(252, 'a')), "longer than 255");
}

}  // namespace mcptt::test
