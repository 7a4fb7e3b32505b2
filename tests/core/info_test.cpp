#include "mcptt/info.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

Info read_parameters(const std::string& parameters) {
  return must(parse_info(info_with(parameters)));
}

const std::string emergency_true = "<emergency-ind>true</emergency-ind>";

}  // namespace

TEST_CASE("when info is written then values are wrapped and in the schema's order") {
  const Info info{.session_type = SessionType::chat,
                  .calling_user = must(McpttId::parse("sip:a&b@lmr.example")),
                  .emergency = false,
                  .broadcast = true,
                  .client_id = "c1",
                  .emergency_received = true};
  CHECK(to_xml(info) ==
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n" +
            info_with(R"(<session-type>chat</session-type><mcptt-calling-user-id type="Normal">)"
                      R"(<mcpttURI>sip:a&amp;b@lmr.example</mcpttURI></mcptt-calling-user-id>)"
                      R"(<emergency-ind type="Normal"><mcpttBoolean>false</mcpttBoolean>)"
                      R"(</emergency-ind><broadcast-ind>true</broadcast-ind>)"
                      R"(<mcptt-client-id type="Normal"><mcpttString>c1</mcpttString>)"
                      R"(</mcptt-client-id><anyExt><emergency-ind-rcvd type="Normal">)"
                      R"(<mcpttBoolean>true</mcpttBoolean></emergency-ind-rcvd></anyExt>)"));
  CHECK_FALSE(has(to_xml(Info{.session_type = SessionType::other}), "session-type"));
}

TEST_CASE("when an indication is absent or empty then that is not the same as false") {
  CHECK_FALSE(read_parameters("").has_indication());
  CHECK_FALSE(read_parameters("<alert-ind/><emergency-ind> </emergency-ind>").has_indication());
  const auto info = read_parameters("<imminentperil-ind>false</imminentperil-ind>");
  CHECK(info.has_indication());
  CHECK(info.imminent_peril == false);
}

TEST_CASE("when a peer spells an emergency in any tolerable way then it is read") {
  for (const std::string value :
       {"true", "1", " TRUE\n", "<mcpttBoolean> 1 </mcpttBoolean>",
        "<mcpttString>true</mcpttString>", "<![CDATA[true]]>", "tr<!-- -->ue", "true<anyExt/>",
        "<anyExt/><mcpttBoolean>true</mcpttBoolean>"}) {
    CAPTURE(value);
    CHECK(read_parameters("<emergency-ind>" + value + "</emergency-ind>").emergency == true);
  }
  for (const std::string document : {
           R"(<m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0"><m:mcptt-Params>)"
           R"(<m:emergency-ind>1</m:emergency-ind></m:mcptt-Params></m:mcpttinfo>)",
           R"(<m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>)"
           R"(<m:emergency-ind>1</m:emergency-ind></mcptt-Params></m:mcpttinfo>)",
           "<mcpttinfo><mcptt-Params><emergency-ind>1</emergency-ind></mcptt-Params></mcpttinfo>",
           "<mcptt-info><emergency-ind>1</emergency-ind></mcptt-info>",
       }) {
    CAPTURE(document);
    CHECK(must(parse_info(document)).emergency == true);
  }
}

TEST_CASE("when there is a slip beside an emergency then the emergency is still read") {
  for (const std::string slip :
       {"<broadcast-ind>maybe</broadcast-ind>", "<alert-ind-rcvd>yes</alert-ind-rcvd>",
        "<mc-org>Z\xfcrich</mc-org>", "<session-type>new</session-type>", "<unknown><a/></unknown>",
        "<emergency-ind>1</emergency-ind>"}) {
    const auto info = read_parameters(slip + emergency_true);
    CHECK(info.emergency == true);
    CHECK_FALSE(info.broadcast);
    CHECK_FALSE(info.alert_received);
  }
}

TEST_CASE("when early names and places are used then they mean what the present ones do") {
  CHECK(read_parameters("<alarm-ind>0</alarm-ind>").alert == false);
  CHECK(read_parameters("<emergency-ind-rcvd>1</emergency-ind-rcvd>").emergency_received == true);
  const std::string early = "<mcptt-group-id>sip:early@x</mcptt-group-id>";
  const std::string present = "<mcptt-calling-group-id>sip:present@x</mcptt-calling-group-id>";
  CHECK(read_parameters(early).calling_group.value().user() == "early");
  CHECK(read_parameters(early + present).calling_group.value().user() == "present");
  CHECK(read_parameters(present + early).calling_group.value().user() == "present");
}

TEST_CASE("when another namespace uses one of our names then it is not ours") {
  CHECK(read_parameters(R"(<x:emergency-ind xmlns:x="urn:example">0</x:emergency-ind>)") == Info{});
  CHECK(read_parameters(R"(<anyExt xmlns="urn:example"><alert-ind>0</alert-ind></anyExt>)") ==
        Info{});
}

TEST_CASE("when something that matters is encrypted then that is known") {
  const std::string secret = R"(<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/>)";
  for (const auto& parameters : {R"(<alert-ind type="Encrypted">)" + secret + "</alert-ind>",
                                 "<alert-ind>" + secret + "</alert-ind>", secret}) {
    CHECK(read_parameters(parameters) == Info{.encrypted = true});
  }
  CHECK_FALSE(read_parameters("<mcptt-access-token>" + secret + "</mcptt-access-token>").encrypted);
}

TEST_CASE("when who or what is meant cannot be told then the element is named") {
  const auto parse = [](const std::string& parameters) {
    return parse_info(info_with(parameters));
  };
  CHECK_REFUSED(parse("<alert-ind>yes</alert-ind><broadcast-ind>1</broadcast-ind>"),
                "<alert-ind>: neither true nor false");
  CHECK_REFUSED(parse(emergency_true + "<emergency-ind>0</emergency-ind>"), "both true and false");
  CHECK_REFUSED(parse("<originated-by>bob</originated-by>"), "<originated-by>: \"bob\" is not");
  CHECK_REFUSED(
      parse("<originated-by>sip:a@x</originated-by><originated-by>sip:b@x</originated-by>"),
      "two different identities");
}

}  // namespace mcptt::test
