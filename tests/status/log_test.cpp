#include "iwf/status/log.hpp"

#include <future>

#include "mcptt/text.hpp"
#include "tests/status/rig.hpp"

namespace iwf::test {
namespace {

using status::Log;

struct LogPipe {
  Descriptor reader;
  Descriptor writer;

  LogPipe() {
    std::array<int, 2> ends{};
    REQUIRE(pipe(ends.data()) == 0);
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
  }

  std::string read_until(std::string_view ending) const {
    std::string text;
    std::array<char, 16384> piece{};
    while (!text.ends_with(ending)) {
      const auto count = read(reader.get(), piece.data(), piece.size());
      if (count <= 0) break;
      text.append(piece.data(), count);
    }
    return text;
  }
};

void flood(Log& log, std::size_t lines) {
  for (std::size_t at = 0; at < lines; ++at) log.publish({.kind = "call", .text = "filler"});
}

}  // namespace

TEST_CASE("when a severity is named then only the four names are taken") {
  for (const auto severity :
       {Severity::debug, Severity::info, Severity::warning, Severity::error}) {
    CHECK(status::parse_severity(status::name(severity)) == severity);
  }
  CHECK_FALSE(status::parse_severity("loud"));
  CHECK_FALSE(status::parse_severity(""));
}

TEST_CASE("when a time is shown then it is UTC to the millisecond") {
  const std::chrono::system_clock::time_point time(951'782'405s + 7'900us);
  CHECK(status::utc_text(time) == "2000-02-29T00:00:05.007Z");
}

TEST_CASE("when an event has outside text then it stays one printable line of bounded length") {
  CHECK(status::describe({.kind = "sip", .text = "a\r\n\x1b[2J{}\xff", .call_id = "c\n"}) ==
        R"(info    sip      call_id=c\x0a | a\x0d\x0a\x1b[2J{}\xff)");
  CHECK(status::describe({.text = std::string(5000, 'x')}).ends_with("x...(904 more bytes)"));
}

TEST_CASE_FIXTURE(LogPipe, "when the log ends then all events of enough severity were written") {
  {
    Log log(Severity::info, writer.get());
    log.publish({Severity::debug, "sip", "hidden"});
    log.publish({Severity::warning, "alert", "help {}", *GroupId::parse("sip:fire@mcptt.example"),
                 RadioId{1001}, "c1"});
  }
  writer = Descriptor();
  CHECK(read_until("never").substr(23) ==
        "Z warning alert    radio=1001 group=sip:fire@mcptt.example call_id=c1 | help {}\n");
}

TEST_CASE_FIXTURE(LogPipe, "when nobody reads the log then lines are dropped, counted and told") {
  constexpr std::size_t published = 3 * Log::most_queued_lines;
  Log log(Severity::info, writer.get());
  flood(log, published);
  log.publish({.text = "the end"});

  const auto text = read_until("the end\n");
  std::size_t written = 0;
  std::size_t dropped = 0;
  for (const auto line : mcptt::text::split(text, "\n")) {
    const auto words = mcptt::text::cut(line, '|').second;
    if (words == "filler") ++written;
    if (has(line, "warning dropped")) dropped += std::stoul(std::string(words));
  }
  CHECK(dropped > 0);
  CHECK(written + dropped == published);
}

TEST_CASE_FIXTURE(LogPipe, "when the log is JSON then a line has the fields of watch") {
  {
    Log log(Severity::info, writer.get(), LogFormat::json);
    log.publish({Severity::debug, "sip", "hidden"});
    log.publish({Severity::warning,
                 "result",
                 "a\"\n\x1b{}\xff",
                 *GroupId::parse("sip:f@m.example"),
                 RadioId{1001},
                 "c1",
                 {{"outcome", "refused"}, {"order", 3}}});
    log.publish({.text = std::string(5000, 'x')});
  }
  writer = Descriptor();
  const auto text = read_until("never");
  CHECK(text.starts_with(R"({"time":"20)"));
  CHECK(text.substr(32, text.find('\n') - 32) ==
        R"(Z","severity":"warning","kind":"result","text":"a\"\n\u001b{}\ufffd",)"
        R"("group":"sip:f@m.example","radio":1001,"call_id":"c1","outcome":"refused","order":3})");
  CHECK(text.ends_with("x...(904 more bytes)\"}\n"));
  CHECK(std::count(text.begin(), text.end(), '\n') == 2);
}

TEST_CASE_FIXTURE(LogPipe, "when a JSON log drops lines then it says so in JSON") {
  Log log(Severity::info, writer.get(), LogFormat::json);
  flood(log, 2 * Log::most_queued_lines);
  log.publish({.text = "the end"});

  const auto text = read_until("the end\"}\n");
  CHECK(has(text, R"(Z","severity":"warning","kind":"dropped","text":")"));
  const auto is_object = [](std::string_view line) {
    return line.empty() || (line.starts_with(R"({"time":")") && line.ends_with('}'));
  };
  CHECK(std::ranges::all_of(mcptt::text::split(text, "\n"), is_object));
}

TEST_CASE_FIXTURE(LogPipe, "when the log's reader is stuck or gone then the log still ends") {
  SUBCASE("stuck") {}
  SUBCASE("gone") {
    reader = Descriptor();
  }
  const auto run = std::async(std::launch::async, [&] {
    Log log(Severity::info, writer.get());
    flood(log, 2 * Log::most_queued_lines);
  });
  CHECK(run.wait_for(patience) == std::future_status::ready);
}

}  // namespace iwf::test
