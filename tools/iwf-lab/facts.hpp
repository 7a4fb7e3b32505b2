#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "iwf/base/radio.hpp"
#include "iwf/signalling/message.hpp"

namespace iwf::lab {

/// The value of a fact that is absent, or an empty list.
inline constexpr std::string_view none = "none";

/// What the lab saw or expects, as names and values. A SIP message, a line from the radio side and
/// a row of the status socket all become Facts, so that one comparison serves every expectation.
class Facts {
 public:
  using Entry = std::pair<std::string, std::string>;

  Facts() = default;
  Facts(std::initializer_list<Entry> entries) : entries_(entries) {}

  void add(std::string name, std::string value);
  std::string_view operator[](std::string_view name) const;
  const std::vector<Entry>& entries() const { return entries_; }

  bool satisfies(const Facts& wanted) const;
  /// Our values for the names of `wanted`.
  Facts answering(const Facts& wanted) const;
  /// "name=value name=value".
  std::string str() const;

 private:
  std::vector<Entry> entries_;
};

/// Degrees to four places, which hides the rounding of the coded form.
std::string fact_of(double latitude, double longitude);
std::string fact_of(const Position& position);
/// Sorted, and joined by commas.
std::string fact_of(std::vector<std::string> list);
std::string fact_of(AnswerMode mode);

/// How an event or a row names the talkgroup or the private line.
Facts facts_of(const radio::Channel& channel);
Facts facts_of(const signalling::Headers& headers, const mcptt::Body& body);

/// The members of a JSON object. A latitude and a longitude become one "location".
Result<Facts> facts_of_object(std::string_view json);
/// Those of each object in the list that a JSON object has under `key`.
Result<std::vector<Facts>> facts_of_rows(std::string_view json, const std::string& key);

}  // namespace iwf::lab
