#include "mcptt/location.hpp"

#include <cmath>

#include "mcptt/location_report.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

std::string report_at(const std::string& coordinate) {
  return location_with(R"(<Report ReportType="NonEmergency"><TriggerId>t</TriggerId>)"
                       "<CurrentLocation><CurrentCoordinate>" +
                       coordinate + "</CurrentCoordinate></CurrentLocation></Report>");
}

}  // namespace

TEST_CASE("when a point is in any quadrant then it is coded as TS 23.032 6.1 says") {
  // 45 degrees of latitude and 90 of longitude are each 2^22 steps.
  CHECK(must(Position::from_degrees(45, 90)) == Position{0x400000, 0x400000});
  CHECK(must(Position::from_degrees(45, -90)) == Position{0x400000, 0xC00000});
  CHECK(must(Position::from_degrees(-45, 90)) == Position{0xC00000, 0x400000});
  CHECK(must(Position::from_degrees(-22.5, -45)) == Position{0xA00000, 0xE00000});
  CHECK(std::abs(Position{0xA00000, 0xE00000}.latitude() + 22.5) < 1e-5);
  CHECK(std::abs(Position{0xA00000, 0xE00000}.longitude() + 45) < 2e-5);
}

TEST_CASE("when a point is at a pole, the date line or the origin then it does not overflow") {
  CHECK(must(Position::from_degrees(90, 180)) == Position{0x7FFFFF, 0x800000});
  CHECK(must(Position::from_degrees(-90, -180)) == Position{0xFFFFFF, 0x800000});
  CHECK(must(Position::from_degrees(-0.0, -0.0)) == Position{0, 0});
  CHECK(must(Position::from_degrees(-1e-9, -1e-9)) == Position{0x800000, 0xFFFFFF});
}

TEST_CASE("when degrees are out of range then the coordinate is named") {
  CHECK_REFUSED(Position::from_degrees(90.001, 0), "latitude 90.001");
  CHECK_REFUSED(Position::from_degrees(0, -180.5), "longitude -180.5");
  CHECK_REFUSED(Position::from_degrees(NAN, 0), "latitude");
  CHECK_REFUSED(Position::from_degrees(0, INFINITY), "longitude");
}

TEST_CASE("when we report then it is an emergency report with the longitude first") {
  const auto xml = to_xml(Location{.position = Position{11, 22}});
  CHECK(has(xml, R"(ReportType="Emergency")"));
  CHECK(has(xml,
            R"(<threebytes>22</threebytes></longitude><latitude type="Normal"><threebytes>11<)"));
  CHECK_FALSE(must(parse_location(to_xml(Location{}))).position);
}

TEST_CASE("when a request is answered then the report has its ID, its type and the time") {
  const auto request = must(parse_location(location_with(R"(<Request RequestId="a&quot;&lt;"/>)")));
  const Location report{
      .position = Position{1, 2}, .request_id = request.request_id, .emergency = false};
  const auto xml = to_xml(dated(report, std::chrono::sys_seconds(std::chrono::seconds(86'461))));
  CHECK(has(
      xml, "<anyExt><locTimestamp>1970-01-02T00:01:01Z</locTimestamp></anyExt></CurrentLocation>"));
  const auto read = must(parse_location(xml));
  CHECK((read.request_id == "a\"<" && !read.emergency && read.position == report.position));
}

TEST_CASE("when a report is relayed then all of it is kept") {
  const auto xml = report_at(
      "<latitude>5</latitude><longitude> <threebytes>16777215</threebytes>"
      "</longitude><anyExt><altitude>9</altitude></anyExt>");
  const auto location = must(parse_location("\r\n" + xml + '\0'));
  CHECK(location.position == Position{5, 0xFFFFFF});
  CHECK(to_xml(location) == xml);
}

TEST_CASE("when a coordinate cannot be read then no position is made up") {
  for (const std::string latitude : {"", "<latitude/>", "<latitude>16777216</latitude>",
                                     "<latitude>-1</latitude>", "<latitude>48.1</latitude>"}) {
    CHECK_REFUSED(parse_location(report_at("<longitude>1</longitude>" + latitude)),
                  "<latitude> is not a number");
  }
  CHECK_REFUSED(parse_location(report_at(R"(<latitude>1</latitude><longitude type="Encrypted"/>)")),
                "<longitude> is encrypted");
  CHECK_REFUSED(parse_location(location_with("")), "no <Report>");
}

}  // namespace mcptt::test
