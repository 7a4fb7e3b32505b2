#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {

TEST_CASE("when a setting is wrong then the problem names it, and never the password") {
  const std::vector<std::pair<Keys, std::string>> cases{
      {{{"master", "-"}}, "master is missing"},
      {{{"master", "0.0.0.0:62031"}}, "master must be the address of one host"},
      {{{"vocoder", "chip"}}, "vocoder: \"chip\" is not an IP address"},
      {{{"slot", "3"}}, "slot must be"},
      {{{"colour_code", "16"}}, "colour_code must be"},
      {{{"repeater_id", "310000101"}}, "default_radio_id = "},
      {{{"default_radio_id", "16777215"}}, "default_radio_id must be"},
      {{{"callsign", "MUCHTOOLONG"}}, "callsign must be"},
      {{{"password", "-"}}, "password or password_file is missing"},
      {{{"password", ""}}, "password must have"},
      {{{"password", "sesame" + std::string(2000, 'x')}}, "password must have"},
      {{{"password_file", "file"}}, "not both"},
      {{{"password", "-"}, {"password_file", "sesame"}}, "cannot be read: No such file"},
      {{{"password", "-"}, {"password_file", "."}}, "cannot be read: Is a directory"},
      {{{"private_numbers", ""}}, "private_numbers must be"},
      {{{"private_numbers", "0-5"}}, "private_numbers must be"},
      {{{"private_numbers", "9-5"}}, "private_numbers must be"},
      {{{"private_numbers", "5-"}}, "private_numbers must be"},
      {{{"private_numbers", "1 2"}}, "private_numbers must be"},
      {{{"private_numbers", "1-2-3"}}, "private_numbers must be"},
      {{{"private_numbers", "1,"}}, "private_numbers must be"},
      {{{"private_numbers", "16776416"}}, "private_numbers must be"},
      {{{"private_numbers", "[1, 2]"}}, "private_numbers must be"},
      {{{"cancel_alert", "priority 0"}}, "cancel_alert must be"},
      {{{"cancel_alert", "priority 1,"}}, "cancel_alert must be"},
      {{{"cancel_alert", "talkgroup 9"}}, "cancel_alert must be"},
      {{{"cancel_alert", "talkgroup 9 for 9"}}, "cannot both carry calls"},
      {{{"cancel_alert", "talkgroup 9 for 1, talkgroup 9 for 2"}}, "already stands for"},
      {{{"cancel_alert", "priority 1"}, {"imminent_peril", "priority 1"}}, "cannot mean both"},
  };
  for (const auto& each : cases) {
    Host host(each.first);
    INFO(each.second);
    CHECK_FALSE(read_options(host.host));
    INFO(host.problems);
    CHECK(host.problems.find(each.second) != std::string::npos);
    CHECK(host.problems.find("sesame") == std::string::npos);
  }
}

TEST_CASE("when the password is in a file then it is that file's first line") {
  const auto folder = std::filesystem::temp_directory_path();
  const auto name = fmt::format("dmr-password-{}", getpid());
  for (const char* const ending : {"", "\n", "\r\nmore\n"}) {
    std::ofstream(folder / name) << "open sesame" << ending;
    Host host({{"password", "-"}, {"password_file", name}});
    host.host.folder = folder.c_str();
    const auto options = read_options(host.host);
    std::filesystem::remove(folder / name);
    REQUIRE(options);
    CHECK(options->password == "open sesame");
  }
}

}  // namespace lmr::dmr::test
