// Full disks, missing folders and damage.
#include <sys/resource.h>

#include <csignal>

#include "tests/journal/support.hpp"

namespace iwf::journal {
namespace {

/// While it lasts, this process can write to no file.
class NoSpace : Pinned {
 public:
  NoSpace() {
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit none{0, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &none);
  }
  ~NoSpace() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_{};
};

/// A journal that was closed with every table in use.
struct Filled : Disk {
  static constexpr std::size_t page = 4096;

  Filled() {
    restart();
    store(version_2_states());
    store({}, Entries(400, entry(std::string(100, 'x'))));
    file->close({}, 0s);
  }
  void spoil_page(std::size_t number) const {
    std::fstream bytes(path, std::ios::binary | std::ios::in | std::ios::out);
    bytes.seekp(static_cast<std::streamoff>((number - 1) * page)) << std::string(page, '\xAA');
  }
  void spoil_table(const std::string& name) const {
    spoil_page(query("SELECT rootpage FROM sqlite_schema WHERE name = '" + name + "'"));
  }
};

}  // namespace

TEST_CASE_FIXTURE(Filled, "when the disk was full then the whole state is written afterwards") {
  restart();
  SUBCASE("since the start") {}
  SUBCASE("since later") {
    store({});
  }
  bool written = true;
  {
    const NoSpace full;
    written = file->write(emergency_in("police"), {}, 1s) ||
              file->write(states_of({{{group("fire")}}}), {}, 2s);
  }
  CHECK((!written && !file->health().unwritable.empty()));
  store({}, {}, 3s);
  CHECK(file->health() == Health{});
  const auto groups = restart().states.groups;
  CHECK(
      (groups.size() == 3 && groups.contains(group("police")) && groups.contains(group("rescue"))));
}

TEST_CASE_FIXTURE(Disk, "when the folder cannot be made then the states wait until it can") {
  std::ofstream(folder) << "in the way";
  restart();
  CHECK(!file->write(emergency_in("fire"), {}, 1s));
  CHECK(!file->health().unwritable.empty());
  fs::remove(folder);
  store({}, {}, 2s);
  CHECK(restart().states.groups == emergency_in("fire").groups);
}

TEST_CASE_FIXTURE(Filled, "when a journal appears that was never read then it is kept aside") {
  const std::string stored = bytes_of(path);
  fs::rename(folder, root + "/away");
  std::ofstream(folder) << "in the way";
  CHECK(restart().states.empty());
  fs::remove(folder);
  fs::rename(root + "/away", folder);
  store(emergency_in("police"), {}, 1s);
  CHECK(bytes_of(path + ".damaged-1") == stored);
  CHECK(file->health().damaged.find("not taken up") != std::string::npos);
}

TEST_CASE_FIXTURE(Filled, "when a file is damaged then it is kept aside and the rest is salvaged") {
  States expected = version_2_states();
  std::size_t least_history = 400;
  SUBCASE("in one table") {
    spoil_table("alerts");
    expected.groups.at(group("fire")).alerts.clear();
    expected.groups.at(group("line")).alerts.clear();
  }
  SUBCASE("in the lines") {
    spoil_table("lines");
    expected.groups.at(group("line")).line.reset();
  }
  SUBCASE("in one value") {
    Database::for_writing(path).script("UPDATE undelivered SET request = '?' WHERE place = 5");
    expected.groups.at(group("fire")).undelivered.pop_back();
  }
  SUBCASE("in the history") {
    spoil_page(fs::file_size(path) / page - 3);
    least_history = 350;
  }
  SUBCASE("by being cut short") {
    fs::resize_file(path, fs::file_size(path) - 2 * page);
    least_history = 300;
  }
  SUBCASE("in its log") {
    std::ofstream(path + "-wal") << std::string(5000, 'x');
  }
  SUBCASE("in its header") {
    spoil_page(1);
    expected = {};
    least_history = 0;
  }
  const std::string damaged = bytes_of(path);
  CHECK(restart().states.groups == expected.groups);
  store({});
  CHECK(bytes_of(path + ".damaged-1") == damaged);

  const Contents contents = restart();
  CHECK(contents.damage == "");
  CHECK(contents.states.groups == expected.groups);
  CHECK(contents.history.size() >= least_history);
  CHECK(!file->health().damaged.empty());
  for (const char* const suffix : {"", "-wal"}) fs::remove(path + ".damaged-1" + suffix);
  CHECK(file->health() == Health{});
}

TEST_CASE_FIXTURE(Filled, "when the groups' rows are lost then their radios show the priority") {
  spoil_table("groups");
  const auto groups = restart().states.groups;
  CHECK((groups.at(group("fire")).emergency && groups.at(group("rescue")).peril));
  const GroupRecord& record = groups.at(group("line"));
  CHECK((record.emergency && record.line == line_in_emergency("line").line));
}

TEST_CASE_FIXTURE(Filled, "when any one page is damaged then writing goes on") {
  const std::string sound = bytes_of(path);
  for (std::size_t number = 1; number <= sound.size() / page; ++number) {
    CAPTURE(number);
    fs::remove_all(folder);
    fs::create_directory(folder);
    std::ofstream(path, std::ios::binary) << sound;
    spoil_page(number);
    restart();
    store(emergency_in("police"));
    CHECK(!file->health().damaged.empty());
    CHECK(restart().states.groups.contains(group("police")));
  }
}

TEST_CASE_FIXTURE(Filled, "when the files are spoilt while in use then the next write mends it") {
  restart();
  store({});
  SUBCASE("overwritten") {
    for (const auto& [name, bytes] : snapshot()) std::ofstream(name) << "rubbish";
  }
  SUBCASE("without the log") {
    fs::remove(path + "-wal");
  }
  SUBCASE("without the file") {
    fs::remove(path);
  }
  SUBCASE("without the folder") {
    fs::remove_all(folder);
  }
  store(emergency_in("police"));
  States expected = version_2_states();
  expected.add(emergency_in("police").records());
  CHECK(restart().states.groups == expected.groups);
}

TEST_CASE_FIXTURE(Filled, "when a damaged file cannot be replaced yet then it stays in place") {
  spoil_table("alerts");
  const auto before = snapshot();
  restart();
  {
    const NoSpace full;
    file->write({}, {}, 0s);
  }
  CHECK((!file->health().damaged.empty() && !file->health().unwritable.empty()));
  CHECK(snapshot() == before);
}

TEST_CASE_FIXTURE(Filled, "when a crash came between the renames then the successor is taken") {
  fs::rename(path, path + ".new");
  CHECK(restart().states.groups == version_2_states().groups);
}

}  // namespace iwf::journal
