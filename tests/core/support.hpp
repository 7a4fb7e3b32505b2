#pragma once

#include <doctest/doctest.h>

#include <string>

#include "mcptt/result.hpp"

namespace mcptt::test {

inline bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

template <typename T>
std::string fault_of(const Result<T>& result) {
  return result ? "accepted" : result.error().message;
}

/// The value of a result that must have one.
template <typename T>
T must(Result<T> result) {
  REQUIRE(fault_of(result) == "accepted");
  return std::move(*result);
}

inline std::string info_with(const std::string& parameters) {
  return R"(<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>)" + parameters +
         "</mcptt-Params></mcpttinfo>";
}

inline std::string location_with(const std::string& content) {
  return R"(<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">)" + content +
         "</location-info>";
}

inline std::string sdp_with(const std::string& streams) {
  return "v=0\r\no=x 7 8 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n" + streams;
}

}  // namespace mcptt::test

#define CHECK_REFUSED(result, cause) \
  CHECK(::mcptt::test::fault_of(result).c_str() == doctest::Contains(cause))
