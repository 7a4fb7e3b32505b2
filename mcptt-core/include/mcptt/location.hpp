#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mcptt/result.hpp"

namespace mcptt {

inline constexpr std::string_view location_type = "application/vnd.3gpp.mcptt-location-info+xml";

/// A point in the 24-bit coding of TS 23.032 6.1, so that relaying it loses nothing.
struct Position {
  std::uint32_t coded_latitude = 0;
  std::uint32_t coded_longitude = 0;

  /// Fails outside -90 to 90 and -180 to 180.
  static Result<Position> from_degrees(double latitude, double longitude);
  /// In degrees: the middle of the coded interval, which is about a metre long.
  double latitude() const;
  double longitude() const;

  bool operator==(const Position&) const = default;
};

/// The location body of TS 24.379 F.3.
struct Location {
  enum class Kind { report, request, configuration };

  Kind kind = Kind::report;
  std::optional<Position> position;
  /// The document as it was received. A relayed report keeps its cells, altitude and accuracy.
  std::string source;
  /// The RequestId of a request, or the ReportID of the report that answers it.
  std::string request_id;
  /// A report's ReportType.
  bool emergency = true;

  bool operator==(const Location&) const = default;
};

Result<Location> parse_location(std::string_view xml);

/// The source if there is one, else an emergency report of the position.
std::string to_xml(const Location& location);

}  // namespace mcptt
