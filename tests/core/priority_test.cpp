#include "mcptt/priority.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when a priority is named then it is read back, and the order is by urgency") {
  CHECK(parse_priority("normal") == Priority::normal);
  CHECK(parse_priority("imminent_peril") == Priority::imminent_peril);
  CHECK(parse_priority("emergency") == Priority::emergency);
  CHECK_FALSE(parse_priority("urgent"));
  CHECK(Priority::normal < Priority::imminent_peril);
  CHECK(Priority::imminent_peril < Priority::emergency);
}

TEST_CASE("when a Resource-Priority value is checked then RFC 4412 and RFC 8101 decide") {
  CHECK(must(parse_resource_priority(" MCPTTP.15 ")) == "mcpttp.15");
  CHECK(must(parse_resource_priority("mcpttq.0")) == "mcpttq.0");
  CHECK(must(parse_resource_priority("dsn.flash-override")) == "dsn.flash-override");
  for (const auto* bad : {"", "mcpttp", "mcpttp.", ".1", "a.b.c", "a.1, b.2", "a.1\r\nVia: x"}) {
    CHECK_REFUSED(parse_resource_priority(bad), "not a Resource-Priority value");
  }
  for (const auto* bad : {"mcpttp.16", "mcpttq.high", "mcpttp.07", "mcpttp.-1"}) {
    CHECK_REFUSED(parse_resource_priority(bad), "0 to 15");
  }
}

TEST_CASE("when a header lists several values then the highest known one counts") {
  const ResourcePriorities values;
  CHECK(values.of(Priority::imminent_peril) == "mcpttp.10");
  CHECK(values.find("mcpttp.0, ets.1 ,MCPTTP.15,mcpttp.10") == Priority::emergency);
  CHECK(values.find("mcpttp.0") == Priority::normal);
  CHECK_FALSE(values.find("mcpttp.1, mcptt.0"));
  CHECK_FALSE(values.find(""));
}

}  // namespace mcptt::test
