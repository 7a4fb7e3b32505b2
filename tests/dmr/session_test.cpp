#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

using Tags = std::vector<std::string>;

/// Leaves the adapter waiting for the answer to its step'th question, from 0.
void stop_at_step(Site& site, int step) {
  site.master_answers = false;
  site.wait(1s);
  site.reply("MSTCL");
  for (int at = 0; at < step; ++at) site.reply("RPTACK", at == 0 ? 0x5A17 : repeater);
  site.commands.clear();
}

}  // namespace

TEST_CASE("when the master answers then the peer logs in and pings every five seconds") {
  Site site(Keys{{"options", "TS2=101;"}});
  site.wait(10s);
  CHECK(site.commands == Tags{"RPTL", "RPTK", "RPTC", "RPTO", "RPTPING", "RPTPING"});
  CHECK(site.up);
  CHECK(site.detail == "logged in to 127.0.0.1:62031, slot 2; no audio: no vocoder is set");
}

TEST_CASE(
    "when the master refuses, closes or falls silent in any state then the peer logs in anew") {
  for (int step = 0; step <= 4; ++step) {
    for (const std::string_view trouble : {"MSTNAK", "MSTCL", ""}) {
      INFO(step, " ", trouble);
      Site site(Keys{{"options", "TS2=101;"}});
      stop_at_step(site, step);
      CHECK(site.up == (step == 4));
      if (!trouble.empty()) site.reply(trouble);
      site.wait(trouble.empty() ? 20s : 0s);
      CHECK_FALSE(site.up);
      site.master_answers = true;
      site.wait(5s);
      CHECK(site.up);
    }
  }
}

TEST_CASE("when the password is refused then the link says so, and the next try waits") {
  Site site;
  stop_at_step(site, 1);
  site.reply("MSTNAK");
  site.wait(4900ms);
  CHECK(site.detail.starts_with("the master at 127.0.0.1:62031 refused the password;"));
  CHECK(site.commands.empty());
  CHECK_FALSE(site.logged("sesame"));
}

TEST_CASE("when a salt or an acknowledgement comes out of turn then the login does not move on") {
  Site site;
  stop_at_step(site, 0);
  site.reply("RPTACK");
  site.reply("RPTACK", 0x5A17);
  site.reply("RPTACK", 0x5A17);
  site.reply("MSTPONG");
  CHECK(site.commands == Tags{"RPTK"});
}

TEST_CASE("when two pongs are lost then the link stays up") {
  Site site;
  site.master_answers = false;
  site.wait(12s);
  site.master_answers = true;
  site.wait(60s);
  CHECK(std::count(site.commands.begin(), site.commands.end(), "RPTL") == 1);
}

TEST_CASE("when the adapter stops in a call then the call and the session are ended") {
  Site site;
  site.talker(LMR_PRIORITY_NORMAL);
  site.peer.leave(site.now);
  REQUIRE(site.for_master.size() == 2);
  CHECK(std::get<Traffic>(read_master(site.for_master[0])).type == DataType::terminator);
  CHECK(site.for_master[1] == write_command("RPTCL", repeater));
}

}  // namespace lmr::dmr::test
