#include "iwf/status/health.hpp"

#include "tests/status/rig.hpp"

namespace iwf::test {
namespace {

struct Watched {
  using Lines = std::vector<std::string>;
  SampleOverview overview;
  SampleControls controls;

  Lines faults() { return status::faults({overview, nullptr, &controls}); }
};

}  // namespace

TEST_CASE_FIXTURE(Watched, "when a call for help is late then it is a fault, and not before") {
  overview.incident_rows = {
      {.kind = "alert", .group = overview.group_rows[0].id, .delivered = true}};
  CHECK(faults().empty());
  overview.incident_rows[0].delivered = false;
  CHECK(faults() == Lines{"group sip:fire@mcptt.example: undelivered calls for help: 1"});
  overview.incident_rows[0].since = wall_time() + 1900ms;
  CHECK(faults().empty());
}

TEST_CASE_FIXTURE(Watched, "when a peer's last address dies then it is one fault, alarm or not") {
  overview.peer_rows = {{.name = "county", .state = "down", .cause = "no answer"},
                        {.name = "county", .state = "up"}};
  CHECK(faults().empty());
  overview.peer_rows[1].state = "down";
  CHECK(faults() == Lines{"peer county: no address is alive (no answer)"});
  overview.alarm_rows = {{"peer county", "it is gone"}};
  CHECK(faults() == Lines{"peer county: it is gone"});
}

TEST_CASE_FIXTURE(Watched, "when links and affiliations are lost then each kind is named") {
  controls.adapter_rows = {{"hill", false, "no pong"}, {"vale", true}};
  overview.group_rows[0].affiliation = "not-affiliated";
  overview.group_rows.push_back(overview.group_rows[0]);
  CHECK(faults() == Lines{"adapter hill: its link is down: no pong",
                          "affiliation: the gateway is not affiliated to sip:fire@mcptt.example "
                          "and 1 more, so alerts may not reach the radios"});
}

}  // namespace iwf::test
