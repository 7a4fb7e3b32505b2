#include "mcptt/warning.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when a warning is written then its code leads, and it is read back") {
  using enum WarningCode;
  CHECK(Warning::of(info_pending).str() == "149 SIP INFO request pending");
  CHECK(Warning::not_allowed("access policy").str() ==
        "100 function not allowed due to access policy");
  for (const auto code : {function_not_allowed, undecryptable, user_unknown, info_pending,
                          invalid_combination, group_unknown}) {
    const auto warning = Warning::parse(Warning::of(code).str());
    CHECK(warning.code == code);
    CHECK_FALSE(warning.text.empty());
  }
}

TEST_CASE("when a private call is refused then the warning has the words of table 4.4.2-2") {
  using enum WarningCode;
  const std::vector<std::pair<WarningCode, std::string>> warnings{
      {may_not_call_privately, "107 user not authorised to make private calls"},
      {declined, "110 user declined the call invitation"},
      {too_many_private_calls, "124 maximum number of private calls reached"},
      {may_not_call_automatically,
       "125 user not authorised to make private call with automatic commencement"},
      {may_not_call_manually,
       "126 user not authorised to make private call with manual commencement"},
      {may_not_be_called, "127 user not authorised to be called in private call"},
      {may_not_force_answer, "143 not authorised to force auto answer"},
      {may_not_call_this_user, "144 user not authorised to call this particular user"},
      {callee_unknown, "145 unable to determine called party"},
      {may_not_be_called_by_this_user,
       "159 user not authorised to be called by this originating user"},
      {floor_control_required, "181 called user requires to use floor control"}};
  for (const auto& warning : warnings) {
    CHECK(Warning::of(warning.first).str() == warning.second);
    CHECK(Warning::parse(warning.second).code == warning.first);
  }
}

TEST_CASE("when a peer words a warning its own way then the code still counts") {
  CHECK(Warning::parse(" 149  INFO follows").code == WarningCode::info_pending);
  CHECK(Warning::parse("149").code == WarningCode::info_pending);
  CHECK(Warning::parse("301 unknown to us").str() == "301 unknown to us");
  for (const auto* text : {"", "no code", "1490 long", "14 short"}) {
    CHECK(Warning::parse(text).code == WarningCode::none);
    CHECK(Warning::parse(text).str() == text);
  }
}

}  // namespace mcptt::test
