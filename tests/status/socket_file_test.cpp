#include <sys/stat.h>

#include <fstream>

#include "tests/status/rig.hpp"

namespace iwf::test {
namespace {

namespace fs = std::filesystem;
using status::SocketFile;

std::string objection(const std::string& path) {
  return status::check_free(path).value_or(Error{"none"}).message;
}

}  // namespace

TEST_CASE("when the socket is made then it has mode 0660 under any umask, and goes at the end") {
  const TemporaryFolder folder;
  const auto path = folder.path + "/s";
  for (const mode_t mask : {0, 077}) {
    const auto usual = umask(mask);
    const auto file = SocketFile::create(path);
    umask(usual);
    REQUIRE(file);
    CHECK(fs::status(path).permissions() == fs::perms{0660});
    CHECK(status::connect_to(path, patience));
    CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 1);
  }
  CHECK(fs::is_empty(folder.path));
}

TEST_CASE_FIXTURE(StatusRig, "when a daemon is alive then a second is refused and harms nothing") {
  CHECK(has(objection(path), path + ": in use: another daemon"));
  CHECK_FALSE(status::Server::start(loop, path, {overview}));
  CHECK(has(connect().ask(R"({"command":"groups"})"), "sip:fire"));
}

TEST_CASE_FIXTURE(StatusRig, "when a dead daemon left its socket then it is replaced") {
  const auto stale = folder.path + "/stale";
  fs::create_hard_link(path, stale);
  server.reset();
  CHECK(objection(stale) == "none");
  CHECK(fs::exists(stale));
  const auto file = SocketFile::create(stale);
  CHECK(status::connect_to(stale, patience));
}

TEST_CASE_FIXTURE(StatusRig, "when another daemon has taken the name then the first leaves it") {
  fs::remove(path);
  const auto second = SocketFile::create(path);
  server.reset();
  CHECK(status::connect_to(path, patience));
}

TEST_CASE("when the path is of no use then the cause is named and nothing is removed") {
  const TemporaryFolder folder;
  const auto notes = folder.path + "/notes";
  std::ofstream(notes) << "keep";
  CHECK(has(objection(notes), "no socket"));
  CHECK_FALSE(SocketFile::create(notes));
  CHECK(fs::file_size(notes) == 4);
  CHECK(has(objection(folder.path), "no socket"));
  CHECK(has(objection(folder.path + "/absent/s"), "its folder: No such file"));
  CHECK(has(objection(""), "empty"));

  const auto longest = folder.path + '/' + std::string(106 - folder.path.size(), 's');
  CHECK(SocketFile::create(longest));
  CHECK(has(objection(longest + 's'), "108 bytes, and a Unix socket allows 107"));
}

}  // namespace iwf::test
