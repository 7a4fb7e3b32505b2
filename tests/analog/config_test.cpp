#include "tests/analog/site.hpp"

namespace lmr::analog::test {

TEST_CASE("when a setting is wrong then one problem names it") {
  const std::vector<std::pair<Keys, std::string>> cases{
      {{{"protocol", ""}}, "protocol is missing"},
      {{{"protocol", "iax"}}, R"(protocol must be "usrp" or "rtp", not "iax")"},
      {{{"listen", ""}}, "listen is missing"},
      {{{"listen", "localhost:1"}}, "is not an IP address"},
      {{{"listen", "127.0.0.1:65536"}}, "is not an IP address"},
      {{{"listen", "239.1.1.1:5000"}}, "multicast"},
      {{{"remote", "0.0.0.0:5000"}}, "one host"},
      {{{"remote", "[::1]:5000"}}, "both be IPv4"},
      {{{"remote", "127.0.0.1:32001"}}, "must differ"},
      {{{"talkgroup", ""}}, "talkgroup is missing"},
      {{{"talkgroup", "0"}}, "from 1 to 4294967295"},
      {{{"codec", "pcma"}}, "only for protocol"},
      {{{"protocol", "rtp"}, {"keying", "flag"}}, "no PTT flag"},
      {{{"hang_time", "300"}}, R"(from "60ms" to "3s")"},
      {{{"tail", "nans"}}, "tail must be a duration"},
      {{{"duplex", "yes"}}, "true or false"},
      {{{"emergency_signal", "mdc"}}, "unit_id is missing"},
      {{{"unit_id", "0x10000"}}, "from 1 to 65535"},
      {{{"status_cancel_alert", "3"}, {"status_imminent_peril", "3"}}, "are both status 3"}};
  for (const auto& one : cases) {
    CAPTURE(one.second);
    const Gateway gateway(one.first);
    REQUIRE(gateway.problems.size() == 1);
    CHECK(gateway.problems.front().find(one.second) != std::string::npos);
  }
}

TEST_CASE("when several settings are wrong then all are reported") {
  CHECK(Gateway({{"remote", ""}, {"lead_in", "1h"}, {"voice_level", "5"}}).problems.size() == 3);
}

TEST_CASE("when values have other spellings then they are read") {
  const Gateway gateway({{"listen", "[::]:1"},
                         {"remote", "[::1]:2"},
                         {"unit_id", "0xA291"},
                         {"link_timeout", "off"},
                         {"time_limit", "1.5min"}});
  CHECK(gateway.problems.empty());
  CHECK(gateway.config.remote.text() == "[::1]:2");
  CHECK(gateway.config.unit_id == 0xA291);
  CHECK(gateway.config.time_limit == 90s);
}

}  // namespace lmr::analog::test
