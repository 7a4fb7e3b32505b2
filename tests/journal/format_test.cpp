// What is in the file, in each version.
#include "tests/journal/support.hpp"

namespace iwf::journal {
namespace {

void check_version_1(const Contents& contents) {
  CHECK(contents.damage == "");
  CHECK(contents.states.groups == version_1_states().groups);
  CHECK(contents.states.affiliations == version_1_states().affiliations);
  CHECK(contents.clock == 9s);
  REQUIRE(contents.history.size() == 4);
  const auto& [past, running] = contents.history.front();
  const Event& event = past.event;
  CHECK((past.time == WallTime(1'797'854'400'123ms) && running == 5s));
  CHECK((event.severity == Severity::warning && event.kind == "result"));
  CHECK((event.text == "emergency key-up accepted" && event.call_id == "a@b"));
  CHECK((event.group == group("fire") && event.radio == RadioId{7}));
  REQUIRE(event.details.size() == 3);
  CHECK(std::get<std::string>(event.details[0].value) == "ptt");
  CHECK(std::get<std::string>(event.details[1].value) == "emergency");
  CHECK(std::get<std::string>(event.details[2].value) == "accepted");
  const Event& bare = contents.history.back().past.event;
  CHECK((bare.severity == Severity::error && !bare.group && !bare.radio && bare.details.empty()));
}

struct Version1 : Disk {
  std::vector<std::string_view> later{present_format().begin(), present_format().end()};

  Version1() {
    fs::create_directory(folder);
    std::ofstream(path, std::ios::binary) << bytes_of(FIXTURES "/version-1.db");
  }
};

}  // namespace

TEST_CASE_FIXTURE(Version1, "when a version-1 file is opened then every field is read and kept") {
  check_version_1(restart());
  store({}, {}, 9s);
  check_version_1(restart());
}

TEST_CASE_FIXTURE(Version1, "when a version-1 file is migrated then it takes a line") {
  restart();
  store({}, {}, 9s);
  store(states_of({{line_in_emergency("line")}}), {}, 9s);
  CHECK(restart().states.groups == version_2_states().groups);
}

TEST_CASE_FIXTURE(Disk, "when a version-2 file is opened then its line is read and kept") {
  fs::create_directory(folder);
  std::ofstream(path, std::ios::binary) << bytes_of(FIXTURES "/version-2.db");
  CHECK(query("PRAGMA user_version") == 2);
  for (int start = 0; start < 2; ++start) {
    const Contents contents = restart();
    CHECK(contents.damage == "");
    CHECK(contents.states.groups == version_2_states().groups);
    CHECK(contents.states.affiliations == version_2_states().affiliations);
    const Event& event = contents.history.back().past.event;
    CHECK((!event.group && event.radio == RadioId{7}));
    store({}, {}, 9s);
  }
}

TEST_CASE_FIXTURE(Disk, "when a line changes and then ends then nothing of it is left") {
  restart();
  store({});
  GroupRecord record = line_in_emergency("line");
  store(states_of({{record}}));
  record.line.value().target = RadioId{9};
  record.undelivered.push_back({RadioId{7}, radio::Action::hang_up});
  store(states_of({{record}}));
  CHECK(restart().states.groups.at(record.id) == record);
  store({});
  store(states_of({{{record.id}}}));
  CHECK(file->states().empty());
  for (const std::string table : {"groups", "lines", "alerts", "radios", "undelivered"}) {
    CHECK(query("SELECT count(*) FROM " + table) == 0);
  }
}

TEST_CASE_FIXTURE(Version1, "when the format has a further step then the file is migrated") {
  later.emplace_back("CREATE TABLE calls (id TEXT); ALTER TABLE history ADD COLUMN callee TEXT");
  check_version_1(restart(later));
  CHECK(query("PRAGMA user_version") == 1);
  store({}, {}, 9s);
  check_version_1(restart(later));
  CHECK(query("PRAGMA user_version") == std::ssize(later));
  CHECK(query("SELECT count(*) FROM calls") == 0);
}

TEST_CASE_FIXTURE(Version1, "when the format is newer then it is refused and no byte changes") {
  later.emplace_back("DROP TABLE clock; CREATE TABLE clock (id, running_ms)");
  restart(later);
  store({});
  SUBCASE("with the version only in the log") {
    CHECK(bytes_of(path) == bytes_of(FIXTURES "/version-1.db"));
  }
  SUBCASE("after a clean stop") {
    file->close({}, 0s);
    CHECK(snapshot().size() == 1);
  }
  file.reset();
  const auto before = snapshot();
  CHECK_THROWS_WITH_AS(restart(), doctest::Contains("has format version"), Refusal);
  file.reset();
  CHECK(snapshot() == before);
}

TEST_CASE_FIXTURE(Disk, "when records change then a crash leaves exactly the latest") {
  restart();
  store({});
  States states = version_1_states();
  store(states);
  GroupRecord& fire = states.groups.at(group("fire"));
  fire.alerts.erase(fire.alerts.begin());
  fire.alerts.front().organisation = std::string("\0\xff';--", 6);
  fire.undelivered.resize(2);
  fire.initiators.push_back(user("cy"));
  store(states_of({{fire}}));
  CHECK(restart().states.groups == states.groups);

  store({});
  store(states_of({{{group("fire")}, {group("rescue")}}}));
  for (const std::string table :
       {"groups", "initiators", "alerts", "alerts_ended", "radios", "undelivered"}) {
    CHECK(query("SELECT count(*) FROM " + table) == 0);
  }
  CHECK(restart().states.affiliations == states.affiliations);
}

TEST_CASE_FIXTURE(Disk, "when the history passes a limit then its oldest entries go") {
  retention = {1h, 3};
  restart();
  store({}, {entry("a"), entry("b"), entry("c", 10min), entry("d", 20min)}, 20min);
  CHECK(texts(restart().history) == "bcd");
  store({}, {}, 65min);
  CHECK(texts(inspect(path, present_format(), 9).history) == "cd");
  store({}, {}, 90min);
  const Contents contents = restart();
  CHECK((contents.history.empty() && contents.clock == 90min));
}

TEST_CASE_FIXTURE(Disk, "when the wall clock steps by years then the history stays in order") {
  restart();
  store({}, {entry("a", 1s, wall_time())}, 1s);
  store({}, {entry("b", 2s, wall_time() + 500'000h)}, 2s);
  store({}, {entry("c", 3s, WallTime())}, 3s);
  CHECK(texts(restart().history) == "abc");
}

}  // namespace iwf::journal
