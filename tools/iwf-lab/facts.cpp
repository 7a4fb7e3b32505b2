#include "tools/iwf-lab/facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace iwf::lab {
namespace {

using Json = nlohmann::ordered_json;

std::string text_of(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  // An alert on a private line.
  if (value.is_object() && value.contains("user")) return text_of(value["user"]);
  if (!value.is_array()) return value.dump();
  std::vector<std::string> items;
  for (const auto& item : value) items.push_back(text_of(item));
  return fact_of(std::move(items));
}

Facts members_of(const Json& object) {
  Facts facts;
  const auto is_number = [&](const char* key) {
    return object.contains(key) && object[key].is_number();
  };
  const bool placed = is_number("latitude") && is_number("longitude");
  for (const auto& member : object.items()) {
    if (placed && (member.key() == "latitude" || member.key() == "longitude")) continue;
    facts.add(member.key(), text_of(member.value()));
  }
  if (placed) {
    facts.add("location",
              fact_of(object["latitude"].get<double>(), object["longitude"].get<double>()));
  }
  return facts;
}

void add_info(Facts& facts, const mcptt::Info& info) {
  const auto flag = [&](const char* name, std::optional<bool> value) {
    if (value) facts.add(name, *value ? "true" : "false");
  };
  if (info.calling_user) facts.add("user", info.calling_user->str());
  flag("emergency-ind", info.emergency);
  flag("alert-ind", info.alert);
  flag("imminentperil-ind", info.imminent_peril);
  flag("broadcast-ind", info.broadcast);
  flag("alert-ind-rcvd", info.alert_received);
  flag("emergency-ind-rcvd", info.emergency_received);
  if (info.originated_by) facts.add("originated-by", info.originated_by->str());
}

}  // namespace

void Facts::add(std::string name, std::string value) {
  entries_.emplace_back(std::move(name), std::move(value));
}

std::string_view Facts::operator[](std::string_view name) const {
  for (const auto& entry : entries_) {
    if (entry.first == name) return entry.second;
  }
  return none;
}

bool Facts::satisfies(const Facts& wanted) const {
  return answering(wanted).entries_ == wanted.entries_;
}

Facts Facts::answering(const Facts& wanted) const {
  Facts ours;
  for (const auto& entry : wanted.entries_) {
    ours.add(entry.first, std::string((*this)[entry.first]));
  }
  return ours;
}

std::string Facts::str() const {
  std::string text;
  for (const auto& [name, value] : entries_) {
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, value);
  }
  return text;
}

std::string fact_of(double latitude, double longitude) {
  // Rounded first, or 0.09999 and -0.00001 would not be spelt as 0.1 and 0 are.
  const auto rounded = [](double degrees) { return std::round(degrees * 1e4) / 1e4 + 0.0; };
  return fmt::format("{:.4f},{:.4f}", rounded(latitude), rounded(longitude));
}

std::string fact_of(const Position& position) {
  return fact_of(position.latitude(), position.longitude());
}

std::string fact_of(std::vector<std::string> list) {
  std::sort(list.begin(), list.end());
  return list.empty() ? std::string(none) : fmt::format("{}", fmt::join(list, ","));
}

std::string fact_of(AnswerMode mode) {
  if (mode == AnswerMode::forced) return "forced";
  return mode == AnswerMode::manual ? "manual" : "automatic";
}

Facts facts_of(const radio::Channel& channel) {
  if (!channel.is_private()) return Facts{{"talkgroup", std::to_string(number(channel.talkgroup))}};
  return Facts{{"radio", std::to_string(number(channel.radio))},
               {"target", std::to_string(number(channel.target))}};
}

Facts facts_of(const signalling::Headers& headers, const mcptt::Body& body) {
  Facts facts;
  if (body.info) add_info(facts, *body.info);
  if (body.location && body.location->position) {
    facts.add("location", fact_of(*body.location->position));
  }
  if (headers.answer_mode) facts.add("answer-mode", fact_of(*headers.answer_mode));
  if (headers.priority) facts.add("priority", std::string(name(*headers.priority)));
  return facts;
}

Result<Facts> facts_of_object(std::string_view json) {
  const auto object = Json::parse(json, nullptr, false);
  if (!object.is_object()) return Error{fmt::format("not a JSON object: {}", json.substr(0, 200))};
  return members_of(object);
}

Result<std::vector<Facts>> facts_of_rows(std::string_view json, const std::string& key) {
  const auto object = Json::parse(json, nullptr, false);
  const auto list = object.find(key);
  if (list == object.end() || !list->is_array()) {
    return Error{fmt::format("no list of {} in: {}", key, json.substr(0, 200))};
  }
  std::vector<Facts> rows;
  for (const auto& row : *list) rows.push_back(members_of(row));
  return rows;
}

}  // namespace iwf::lab
