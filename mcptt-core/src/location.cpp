#include "mcptt/location.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <cmath>

#include "mcptt/location_report.hpp"
#include "mcptt/text.hpp"
#include "xml.hpp"

namespace mcptt {
namespace {

constexpr std::uint32_t sign_bit = 1U << 23;
constexpr std::uint32_t full_circle = 1U << 24;

Result<std::uint32_t> read_coordinate(const xml::Element& point, std::string_view name) {
  const auto* element = point.child(name);
  if (element && element->encrypted()) return Error{fmt::format("<{}> is encrypted", name)};
  const auto code = element ? text::number<std::uint32_t>(element->value()) : std::nullopt;
  if (!code || *code >= full_circle) {
    return Error{fmt::format("<{}> is not a number from 0 to {}", name, full_circle - 1)};
  }
  return *code;
}

std::string location_document(std::string_view content) {
  return fmt::format(R"({}<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">{})"
                     "</location-info>",
                     xml::declaration, content);
}

/// An empty CurrentLocation says that the position is not known.
std::string report_document(const Location& report, std::string_view extension) {
  std::string point;
  if (report.position) {
    point = fmt::format(R"(<CurrentCoordinate>)"
                        R"(<longitude type="Normal"><threebytes>{}</threebytes></longitude>)"
                        R"(<latitude type="Normal"><threebytes>{}</threebytes></latitude>)"
                        R"(</CurrentCoordinate>)",
                        report.position->coded_longitude, report.position->coded_latitude);
  }
  const std::string id = report.request_id.empty()
                             ? ""
                             : fmt::format(R"( ReportID="{}")", xml::escape(report.request_id));
  return location_document(
      fmt::format(R"(<Report{} ReportType="{}"><CurrentLocation>{}{}</CurrentLocation></Report>)",
                  id, report.emergency ? "Emergency" : "NonEmergency", point, extension));
}

}  // namespace

Result<Position> Position::from_degrees(double latitude, double longitude) {
  if (!(std::abs(latitude) <= 90)) {
    return Error{fmt::format("latitude {} is not between -90 and 90", latitude)};
  }
  if (!(std::abs(longitude) <= 180)) {
    return Error{fmt::format("longitude {} is not between -180 and 180", longitude)};
  }
  // TS 23.032 6.1: latitude is sign and magnitude, longitude is two's complement.
  const auto magnitude = static_cast<std::uint32_t>(sign_bit * std::abs(latitude) / 90);
  const auto steps = static_cast<std::int32_t>(std::floor(full_circle * longitude / 360));
  return Position{std::min(magnitude, sign_bit - 1) | (latitude < 0 ? sign_bit : 0),
                  static_cast<std::uint32_t>(steps) % full_circle};
}

double Position::latitude() const {
  const double degrees = (coded_latitude % sign_bit + 0.5) * 90 / sign_bit;
  return coded_latitude < sign_bit ? degrees : -degrees;
}

double Position::longitude() const {
  const double degrees = (coded_longitude + 0.5) * 360 / full_circle;
  return coded_longitude < sign_bit ? degrees : degrees - 360;
}

Result<Location> parse_location(std::string_view xml) {
  const auto root = xml::parse(xml, {"location-info"});
  if (!root) return root.error();
  Location location{.source = std::string(xml::strip(xml))};
  const auto* report = root->child("Report");
  if (!report) {
    const auto* request = root->child("Request");
    if (!request && !root->child("Configuration")) {
      return Error{"the location body has no <Report>, <Request> or <Configuration>"};
    }
    location.kind = request ? Location::Kind::request : Location::Kind::configuration;
    if (request) location.request_id = request->attribute("RequestId");
    return location;
  }
  location.request_id = report->attribute("ReportID");
  location.emergency = report->attribute("ReportType") != "NonEmergency";
  const auto* current = report->child("CurrentLocation");
  if (const auto* point = current ? current->child("CurrentCoordinate") : nullptr) {
    const auto latitude = read_coordinate(*point, "latitude");
    if (!latitude) return latitude.error();
    const auto longitude = read_coordinate(*point, "longitude");
    if (!longitude) return longitude.error();
    location.position = Position{*latitude, *longitude};
  }
  return location;
}

std::string to_xml(const Location& location) {
  if (!location.source.empty()) return location.source;
  if (location.kind != Location::Kind::request) return report_document(location, {});
  return location_document(
      fmt::format(R"(<Request RequestId="{}"/>)", xml::escape(location.request_id)));
}

Location dated(Location report, std::chrono::sys_seconds time) {
  const std::tm utc = fmt::gmtime(std::chrono::system_clock::to_time_t(time));
  report.source = report_document(
      report, fmt::format("<anyExt><locTimestamp>{:%FT%T}Z</locTimestamp></anyExt>", utc));
  return report;
}

}  // namespace mcptt
