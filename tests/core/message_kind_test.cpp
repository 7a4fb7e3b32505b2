#include "mcptt/message_kind.hpp"

#include <set>

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

using enum MessageKind;

MessageKind kind_of_info(const std::string& parameters) {
  return classify_message(decode_body(info_type, info_with(parameters)));
}

MessageKind kind_of_procedure(const std::string& element, const std::string& value) {
  return kind_of_info("<anyExt><" + element + ">" + value + "</" + element + "></anyExt>");
}

}  // namespace

TEST_CASE("when a MESSAGE has an indication, true or false, then that decides its kind") {
  CHECK(kind_of_info("<alert-ind>false</alert-ind>") == emergency_notification);
  CHECK(kind_of_info("<emergency-ind>false</emergency-ind>") == emergency_notification);
  CHECK(kind_of_info("<imminentperil-ind>false</imminentperil-ind>") == imminent_peril_change);
  CHECK(kind_of_info("<imminentperil-ind>0</imminentperil-ind><alert-ind>1</alert-ind>") ==
        emergency_notification);
  CHECK(classify_message({.info = Info{.alert = true, .procedure = "fa-group-binding-req"},
                          .location = Location{},
                          .other_types = {"application/mikey"}}) == emergency_notification);
}

TEST_CASE("when a MESSAGE names a procedure then request and response are of its family") {
  const std::pair<std::string, MessageKind> families[] = {
      {"private-call-call-back", private_call_back},
      {"private-call-call-back-cancel", private_call_back},
      {"group-selection-change", group_selection_change},
      {"remotely-initiated-group-call", remote_group_call},
      {"remotely-initiated-private-call", remote_private_call},
      {"transfer-private-call", private_call_transfer},
      {"forward-private-call", private_call_forwarding}};
  for (const auto& family : families) {
    CHECK(kind_of_procedure("request-type", family.first + "-request") == family.second);
    CHECK(kind_of_procedure("response-type", family.first + "-response") == family.second);
  }
  CHECK(kind_of_procedure("request-type", "fa-group-binding-req") == functional_alias_binding);
  for (const auto* value : {"mc-service-authorisation-notify-request",
                            "migration-service-deauthorization-notification"}) {
    CHECK(kind_of_procedure("req-type", value) == migration);
  }
  for (const std::string value :
       {"get-userlist-adhoc-group-call", "adhoc-group-call-add-participants",
        "adhoc-group-call-remove-participants", "adhoc-group-call-release-notification"}) {
    CHECK(kind_of_procedure("req-type", "<mcpttString>" + value + "-request</mcpttString>") ==
          adhoc_group_call);
  }
  CHECK(kind_of_procedure("resp-type", "get-userlist-adhoc-group-call-response") ==
        adhoc_group_call);
}

TEST_CASE("when a MESSAGE is marked by an element or a body type then its kind follows") {
  CHECK(kind_of_info("<emergency-alert-area-ind/>") == alert_area);
  CHECK(kind_of_info("<anyExt><group-geo-area-ind/></anyExt>") == group_area);
  CHECK(kind_of_info("<partner-mcptt-id/>") == migration);
  CHECK(kind_of_info("<regroup-action>remove</regroup-action>") == regroup);
  for (const auto* mark :
       {"<adhoc-emergency-ind/>", "<adhoc-alert-ind/>", "<adhoc-emergency-alert-ind/>"}) {
    CHECK(kind_of_info(mark) == adhoc_emergency);
  }
  const auto of_type = [](const char* type) { return classify_message(decode_body(type, "x")); };
  CHECK(of_type("application/vnd.3gpp.mcptt-regroup+xml") == regroup);
  CHECK(of_type("application/vnd.3gpp.mcptt-mbms-usage-info+xml") == mbms_listening_status);
  CHECK(of_type("application/MIKEY") == key_download);
  const auto of_location = [](const char* content) {
    return classify_message(decode_body(location_type, location_with(content)));
  };
  CHECK(of_location("<Report/>") == location_report);
  CHECK(of_location("<Request/>") == location_request);
  CHECK(of_location("<Configuration/>") == location_configuration);
}

TEST_CASE("when a MESSAGE has no listed sign then it is unlisted") {
  CHECK(classify_message({}) == unlisted);
  CHECK(classify_message(decode_body("text/plain", "emergency-ind")) == unlisted);
  CHECK(kind_of_info("<mc-org>alert-ind</mc-org>") == unlisted);
  CHECK(kind_of_procedure("request-type", "something-new") == unlisted);
}

TEST_CASE("when kinds are named then no two share a name") {
  std::set<std::string_view> names;
  for (int kind = 0; kind <= static_cast<int>(adhoc_emergency); ++kind) {
    CHECK(names.insert(name(static_cast<MessageKind>(kind))).second);
  }
}

}  // namespace mcptt::test
