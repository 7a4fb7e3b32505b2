#include "iwf/status/moment.hpp"

#include <doctest/doctest.h>

#include "iwf/status/event_text.hpp"

namespace iwf::test {
namespace {

std::string moment(std::string_view text, status::DayEnd end = status::DayEnd::first) {
  const auto time = status::parse_moment(text, WallTime(1'797'854'400'123ms), end);
  return time ? status::utc_text(*time) : time.error().message;
}

}  // namespace

TEST_CASE("when a time is given in any of its forms then it is read in UTC") {
  CHECK(moment("2026-03-04T09:15:02.114Z") == "2026-03-04T09:15:02.114Z");
  CHECK(moment("2026-03-04t09:15:02.5z") == "2026-03-04T09:15:02.500Z");
  CHECK(moment("2026-03-04 09:15") == "2026-03-04T09:15:00.000Z");
  CHECK(moment("2026-03-04T00:15:00+05:30") == "2026-03-03T18:45:00.000Z");
  CHECK(moment("2026-03-04T23:15-01:00") == "2026-03-05T00:15:00.000Z");
  CHECK(moment("2028-02-29") == "2028-02-29T00:00:00.000Z");
  CHECK(moment("2028-02-29", status::DayEnd::last) == "2028-02-29T23:59:59.999Z");
  CHECK(moment("90s") == "2026-12-21T11:58:30.123Z");
  CHECK(moment("1h10min") == moment("70m"));
  CHECK(moment("1w1d12h") == "2026-12-13T00:00:00.123Z");
}

TEST_CASE("when a time is beyond the clock's range then it is the nearest that is not") {
  CHECK(moment("4294967295w") == "1970-01-01T00:00:00.000Z");
  CHECK(moment("0001-01-01") == "1970-01-01T00:00:00.000Z");
  CHECK(moment("9999-12-31") == "2260-01-01T00:00:00.000Z");
}

TEST_CASE("when a text is no time then the message shows what one looks like") {
  for (const std::string text : {"", "2", "h", "-2h", "2h3", "2y", "2026-02-29", "2026-3-4",
                                 "04/03/2026", "2026-03-04T24:00", "2026-03-04T09:15Zx"}) {
    CHECK(moment(text).starts_with('"' + text + "\" is no time; give one like"));
  }
}

}  // namespace iwf::test
