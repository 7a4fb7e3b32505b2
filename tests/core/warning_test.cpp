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
