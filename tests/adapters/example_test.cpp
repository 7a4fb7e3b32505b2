#include <sys/stat.h>

#include <filesystem>
#include <fstream>

#include "tests/adapters/rig.hpp"

namespace iwf::radio::test {
namespace {

TEST_CASE("when the manual's example is pressed then it raises an alert and logs the result") {
  std::string folder = std::filesystem::temp_directory_path() / "iwf-button-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  const Settings settings{
      .folder = folder,
      .adapters = {adapter("button", {{"pipe", "button", 12}, {"talkgroup", "101", 13}})}};
  CHECK(Rig().start(settings).value().line == 12);

  REQUIRE(mkfifo((folder + "/button").c_str(), 0600) == 0);
  Rig rig;
  REQUIRE(!rig.start(settings));
  CHECK(rig.next<LinkState>().up);
  std::ofstream(folder + "/button") << 'x';
  std::filesystem::remove_all(folder);

  const auto request = rig.next<Request>();
  CHECK(request.action == Action::alert);
  CHECK(request.channel == channel);
  rig.host->tell(channel, Outcome{request.radio, request.action, request.ticket, true});
  CHECK(rig.event_with("the alert was accepted").severity == Severity::info);
}

TEST_CASE("when the manual's example has bad settings then it reports each") {
  CHECK(problems_of({adapter("button", {{"talkgroup", "x", 13}})}).size() == 2);
}

}  // namespace
}  // namespace iwf::radio::test
