// Searches of the stored history.
#include <fmt/core.h>

#include "iwf/journal/history.hpp"
#include "iwf/journal/journal.hpp"
#include "tests/journal/support.hpp"

namespace iwf::journal {
namespace {

struct Searched : Disk {
  Searched() { restart(); }

  void keep(const std::vector<Event>& events) {
    Entries entries;
    for (const Event& event : events) entries.push_back({{WallTime(++seconds * 1s), event}, {}});
    store({}, entries);
  }

  /// The texts of the first page, each with a bar after it.
  std::string found(const HistoryQuery& wanted) {
    const auto page = file->reading()->search(wanted);
    if (!page) return page.error().message;
    std::string all;
    for (const PastEvent& past : page->events) all += past.event.text + '|';
    return all;
  }

  int seconds = 0;
};

}  // namespace

TEST_CASE_FIXTURE(Searched, "when a search has conditions then an entry must meet them all") {
  keep({{.kind = "alert", .text = "a", .group = group("fire"), .radio = RadioId{7}},
        {.kind = "alert", .text = "b", .group = group("fire"), .radio = RadioId{8}},
        {.kind = "alert", .text = "c", .group = group("rescue"), .radio = RadioId{7}},
        {.kind = "alarm", .text = "d"}});
  CHECK(found({}) == "a|b|c|d|");
  CHECK(found({.since = WallTime(2s), .until = WallTime(3s)}) == "b|c|");
  CHECK(found({.group = group("fire")}) == "a|b|");
  CHECK(found({.group = group("fire"), .radio = RadioId{7}}) == "a|");
  CHECK(found({.radio = RadioId{7}, .limit = 1}) == "c|");
  CHECK(found({.limit = 9}) == "a|b|c|d|");
}

TEST_CASE_FIXTURE(Searched, "when a party is sought then only whole IDs and numbers match") {
  for (const std::string name : {"al", "a,l", "o'a_l"}) {
    const std::string id = user(name).str();
    const std::string raised = "alert of " + id + " raised";
    const std::string line = "private line to " + id + ": answer";
    const std::string forced = "releases the private calls of " + id + ", by force";
    keep({{.kind = "alert", .text = raised},
          {.kind = "alert", .text = "alert of " + id + ".org raised"},
          {.kind = "request", .text = line},
          {.kind = "operator", .text = forced}});
    CHECK(found({.ids = {user(name)}}) == fmt::format("{}|{}|{}|", raised, line, forced));
  }
  keep({{.kind = "operator", .text = "cancels alert of 7"},
        {.kind = "operator", .text = "cancels alert of 77"},
        {.kind = "alarm", .text = "1 of 7 addresses"}});
  CHECK(found({.radio = RadioId{7}}) == "cancels alert of 7|");
}

TEST_CASE_FIXTURE(Searched, "when entries come between pages then none is missed or repeated") {
  std::vector<Event> events;
  events.reserve(2 * page_size);
  for (int at = 0; at < 2 * page_size; ++at)
    events.push_back({.kind = "alert", .text = std::to_string(at)});
  keep(events);
  const auto first = *file->reading()->search({});
  keep({{.kind = "alert", .text = "late"}});
  const auto second = *file->reading()->search({.span = first.rest});
  CHECK(first.events.back().event.text == std::to_string(page_size - 1));
  CHECK(second.events.front().event.text == std::to_string(page_size));
  CHECK(std::ssize(second.events) == page_size);
  CHECK(!second.rest);
}

TEST_CASE_FIXTURE(Searched, "when the file is deleted then searches go on in its successor") {
  keep({{.kind = "alert", .text = "old"}});
  CHECK(found({}) == "old|");
  fs::remove_all(folder);
  keep({{.kind = "alert", .text = "new"}});
  CHECK(found({}) == "new|");
}

TEST_CASE_FIXTURE(Disk, "when there is no disk then a search says so, and does not find nothing") {
  std::ofstream(folder) << "in the way";
  restart();
  CHECK(!file->write({}, {entry("a")}, {}));
  CHECK(file->reading()->search({}).error().message.starts_with("the journal cannot be searched"));
}

TEST_CASE_FIXTURE(Disk, "when searches queue then each is answered later, and too many refused") {
  Loop loop;
  const auto journal = std::move(*Journal::open(loop, folder, 1h));
  journal->publish({.kind = "alert", .text = "just now"});
  std::vector<std::string> answers;
  for (std::size_t at = 0; at <= Journal::most_searches; ++at) {
    journal->search({}, [&](const Result<HistoryPage>& page) {
      answers.push_back(page ? page->events.at(0).event.text : page.error().message);
    });
  }
  REQUIRE(answers.size() == 1);
  CHECK(answers[0].starts_with("too many searches"));
  REQUIRE(loop.run_until([&] { return answers.size() > Journal::most_searches; }, 60s));
  CHECK(std::count(answers.begin(), answers.end(), "just now") == Journal::most_searches);
}

}  // namespace iwf::journal
