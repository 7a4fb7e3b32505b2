// The journal as the signalling thread sees it.
#include "iwf/journal/journal.hpp"

#include <numeric>

#include "iwf/journal/writer.hpp"
#include "tests/journal/support.hpp"

namespace iwf::journal {
namespace {

struct Opened : Disk {
  Loop loop;
  std::unique_ptr<Journal> journal;

  Opened() { reopen(); }
  void reopen() {
    journal.reset();
    journal = std::move(*Journal::open(loop, folder, 1h));
  }
};

}  // namespace

TEST_CASE_FIXTURE(Opened, "when commits come at once then each is done in order, once stored") {
  std::vector<int> expected(500);
  std::iota(expected.begin(), expected.end(), 0);
  std::vector<int> done;
  for (const int at : expected) {
    journal->commit(emergency_in(std::to_string(at)).records(), [&, at] {
      done.push_back(at);
      if (at == expected.back()) CHECK(query("SELECT count(*) FROM groups") == 500);
    });
  }
  CHECK(done.empty());
  REQUIRE(loop.run_until([&] { return done.size() == expected.size(); }, 60s));
  CHECK(done == expected);
}

TEST_CASE("when lines come and go while the disk hangs then only the ends of stored ones wait") {
  Changes changes(states_of({{line_in_emergency("restored")}}));
  changes.add({{line_in_emergency("taken")}});
  CHECK(changes.take().groups.size() == 1);
  for (const std::string key : {"restored", "taken", "a", "b"}) {
    changes.add({{line_in_emergency(key)}});
    changes.add({{{group(key)}}});
  }
  changes.add({{{group("back")}, line_in_emergency("back")}});
  CHECK(changes.take().groups ==
        states_of({{{group("restored")}, {group("taken")}, line_in_emergency("back")}}).groups);
  changes.add({{{group("taken")}}});
  CHECK(changes.take().empty());
}

TEST_CASE_FIXTURE(Opened, "when a line is restored and then ended then it stays away") {
  journal->commit({{line_in_emergency("line")}}, [] {});
  reopen();
  CHECK(journal->take_restored().groups == std::vector{line_in_emergency("line")});
  journal->commit({{{group("line")}}}, [] {});
  reopen();
  CHECK(journal->take_restored().groups.empty());
}

TEST_CASE_FIXTURE(Opened, "when the folder is in use then a second journal is refused") {
  const auto second = Journal::open(loop, folder + "/../state", 1h);
  REQUIRE(!second);
  CHECK(second.error().message.starts_with("another iwfd is using"));
}

TEST_CASE_FIXTURE(Opened, "when events are published then only those of incidents are kept") {
  const auto request = [&](const char* kind, const char* action, const char* priority) {
    journal->publish({.kind = kind, .details = {{"request", action}, {"priority", priority}}});
  };
  for (const char* const kind :
       {"sip", "priority", "alert", "call", "undelivered", "alarm", "operator"}) {
    journal->publish({.kind = kind, .text = std::string(5000, 'x')});
  }
  request("request", "ptt", "normal");
  request("result", "ptt", "normal");
  request("request", "ptt", "imminent_peril");
  request("result", "cancel_alert", "normal");
  reopen();
  std::string kinds;
  for (const PastEvent& past : journal->latest()) kinds += past.event.kind + ' ';
  CHECK(kinds == "priority alert undelivered alarm operator request result ");
  CHECK(journal->latest().front().event.text.size() == 1024);
}

TEST_CASE_FIXTURE(Opened, "when the history is long then only the latest are listed") {
  for (int at = 1; at <= 300; ++at) journal->publish({.kind = "alert", .text = std::to_string(at)});
  CHECK(journal->latest().front().event.text == "101");
  reopen();
  CHECK(journal->latest().front().event.text == "101");
  CHECK(journal->latest().back().event.text == "300");
}

TEST_CASE_FIXTURE(Disk, "when the disk takes nothing then the waiting history is bounded") {
  std::ofstream(folder) << "in the way";
  auto blocked = std::make_unique<File>(folder, retention);
  blocked->load(0);
  {
    Writer writer(
        std::move(blocked), [] { return 0ms; }, [](std::uint64_t, const Health&) {});
    for (std::size_t at = 0; at < 3 * Writer::most_waiting; ++at) writer.add(entry("a"));
    fs::remove(folder);
  }
  const Entries history = restart().history;
  CHECK(history.size() <= 2 * Writer::most_waiting + 2);
  CHECK(texts(history).find("entries are missing") != std::string::npos);
}

}  // namespace iwf::journal
