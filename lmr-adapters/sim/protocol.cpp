#include "lmr-adapters/sim/protocol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <vector>

#include "lmr-adapters/sim/pcm.hpp"

namespace lmr::sim {
namespace {

using Json = nlohmann::ordered_json;

// Each event's name, and its kind in the same place.
constexpr auto event_names = std::to_array<std::string_view>(
    {"ptt", "alert", "cancel_alert", "cancel_emergency", "cancel_imminent_peril", "voice",
     "release", "answer", "hang_up", "location"});
constexpr std::array<std::uint32_t, event_names.size()> event_kinds{LMR_EVENT_PTT,
                                                                    LMR_EVENT_ALERT,
                                                                    LMR_EVENT_CANCEL_ALERT,
                                                                    LMR_EVENT_CANCEL_EMERGENCY,
                                                                    LMR_EVENT_CANCEL_IMMINENT_PERIL,
                                                                    LMR_EVENT_VOICE,
                                                                    LMR_EVENT_RELEASE,
                                                                    LMR_EVENT_ANSWER,
                                                                    LMR_EVENT_HANG_UP,
                                                                    LMR_EVENT_LOCATION};
// In the order of LMR_ANSWER_*, from 1, and of LMR_PRIORITY_*, from 0.
constexpr auto answer_mode_names =
    std::to_array<std::string_view>({"automatic", "manual", "forced"});
constexpr auto priority_names =
    std::to_array<std::string_view>({"normal", "imminent_peril", "emergency"});

struct Nonsense : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// ASCII only, so that a client's own text cannot drive the terminal that shows the line.
std::string to_line(const Json& object) {
  return object.dump(-1, ' ', true, Json::error_handler_t::replace) + '\n';
}

/// Turns each coordinate into false. A receiver with no fix gives NaN, which some encoders write
/// out although JSON has no such value, and that must cost only the position.
std::string spoil_position(std::string line) {
  for (const std::string_view key : {R"("latitude")", R"("longitude")"}) {
    const auto at = line.find(key);
    if (at == line.npos) continue;
    const auto colon = line.find_first_not_of(" \t", at + key.size());
    if (colon == line.npos || line[colon] != ':') continue;
    const auto end = line.find_first_of(",}\"", colon);
    if (end != line.npos && line[end] != '"') line.replace(colon, end - colon, ":false");
  }
  return line;
}

/// Takes the fields out of a line's object. Null stands for absent.
class Fields {
 public:
  explicit Fields(std::string_view line) {
    try {
      object_ = nlohmann::json::parse(line);
    } catch (const nlohmann::json::exception& error) {
      object_ = nlohmann::json::parse(spoil_position(std::string(line)), nullptr, false);
      if (object_.is_object()) return;
      const std::string_view cause = error.what();
      throw Nonsense(
          fmt::format("the line is not JSON: {:.200}", cause.substr(cause.find(' ') + 1)));
    }
    if (!object_.is_object()) throw Nonsense("the line is not a JSON object");
  }

  nlohmann::json take(const char* key) {
    auto value = std::move(object_[key]);
    object_.erase(key);
    return value;
  }

  bool has(const char* key) const { return object_.contains(key) && !object_[key].is_null(); }

  std::uint32_t number(const char* key, std::uint32_t least = 0) {
    const auto value = take(key);
    if (value.is_null()) throw Nonsense(fmt::format("\"{}\" is missing", key));
    if (!value.is_number_unsigned() || value.get<std::uint64_t>() > UINT32_MAX ||
        value.get<std::uint64_t>() < least) {
      throw Nonsense(
          fmt::format("\"{}\" must be a whole number from {} to {}", key, least, UINT32_MAX));
    }
    return value.get<std::uint32_t>();
  }

  bool flag(const char* key) {
    const auto value = take(key);
    if (value.is_null()) return false;
    if (!value.is_boolean()) throw Nonsense(fmt::format("\"{}\" must be true or false", key));
    return value.get<bool>();
  }

  /// The place of the field's value among the names.
  template <typename Names>
  std::optional<std::uint32_t> choice(const char* key, const Names& names) {
    const auto value = take(key);
    if (value.is_null()) return std::nullopt;
    const auto word = value.is_string() ? value.get<std::string>() : std::string();
    const auto found = std::find(names.begin(), names.end(), word);
    if (found != names.end()) return static_cast<std::uint32_t>(found - names.begin());
    throw Nonsense(fmt::format("\"{}\" must be one of {}; not {}", key, fmt::join(names, ", "),
                               value.is_string() ? fmt::format("\"{:.40}\"", word)
                                                 : fmt::format("a JSON {}", value.type_name())));
  }

  std::vector<std::string> left_over() const {
    std::vector<std::string> keys;
    for (const auto& item : object_.items()) {
      if (!item.value().is_null()) keys.push_back(item.key());
    }
    return keys;
  }

 private:
  nlohmann::json object_;
};

lmr_position take_position(Fields& fields) {
  const auto latitude = fields.take("latitude");
  const auto longitude = fields.take("longitude");
  const auto degrees = [](const nlohmann::json& value, std::string_view key, int limit) {
    if (value.is_number() && std::abs(value.get<double>()) <= limit) return value.get<double>();
    throw Nonsense(fmt::format("\"{0}\" must be a number from -{1} to {1}", key, limit));
  };
  return {sizeof(lmr_position), degrees(latitude, "latitude", 90),
          degrees(longitude, "longitude", 180)};
}

/// A bad position costs only the position: the call for help still goes.
std::optional<lmr_position> take_any_position(Fields& fields, std::string& errors) {
  if (!fields.has("latitude") && !fields.has("longitude")) return std::nullopt;
  try {
    return take_position(fields);
  } catch (const Nonsense& nonsense) {
    errors +=
        error_line(fmt::format("{}; the event was sent on without a position", nonsense.what()));
    return std::nullopt;
  }
}

void take_address(Fields& fields, lmr_event& event) {
  if (event.kind == LMR_EVENT_LOCATION) {
    fields.take("talkgroup");
    fields.take("target");
    return;
  }
  const bool group = fields.has("talkgroup");
  const bool line = fields.has("target");
  if (group && line) throw Nonsense(R"(give "talkgroup" or "target", not both)");
  if (line || event.kind == LMR_EVENT_ANSWER || event.kind == LMR_EVENT_HANG_UP) {
    event.target = fields.number("target", 1);
    return;
  }
  if (!group) throw Nonsense(R"("talkgroup" is missing, and so is "target"; give one of them)");
  event.talkgroup = fields.number("talkgroup");
}

Json addressed(const char* name, std::uint32_t talkgroup, std::uint32_t radio,
               std::uint32_t target) {
  Json line;
  line["event"] = name;
  if (target == 0) {
    line["talkgroup"] = talkgroup;
  } else {
    line["radio"] = radio;
    line["target"] = target;
  }
  return line;
}

std::string_view event_name(std::uint32_t kind) {
  const auto place = std::find(event_kinds.begin(), event_kinds.end(), kind) - event_kinds.begin();
  return event_names.at(static_cast<std::size_t>(place));
}

Frame take_frame(Fields& fields) {
  const auto value = fields.take("pcm");
  const auto frame = value.is_string() ? decode_pcm(value.get<std::string>()) : std::nullopt;
  if (!frame) throw Nonsense("\"pcm\" must be base64 of 160 samples (320 bytes)");
  return *frame;
}

std::string read_event(Fields fields, const std::function<void(const lmr_event&)>& deliver) {
  const auto place = fields.choice("event", event_names);
  if (!place) throw Nonsense("\"event\" is missing");
  lmr_event event{.size = sizeof event, .kind = event_kinds.at(*place)};
  event.radio = fields.number("radio");
  take_address(fields, event);

  std::string errors;
  std::optional<lmr_position> position;
  Frame frame{};
  switch (event.kind) {
    case LMR_EVENT_PTT:
      event.priority = fields.choice("priority", priority_names).value_or(LMR_PRIORITY_NORMAL);
      event.alert = fields.flag("alert");
      if (event.target == 0) {
        event.broadcast = fields.flag("broadcast");
      } else if (const auto mode = fields.choice("answer_mode", answer_mode_names)) {
        event.answer_mode = *mode + 1;
      }
      [[fallthrough]];
    case LMR_EVENT_ALERT: position = take_any_position(fields, errors); break;
    case LMR_EVENT_LOCATION: position = take_position(fields); break;
    case LMR_EVENT_CANCEL_EMERGENCY: event.alert = fields.flag("alert"); break;
    case LMR_EVENT_VOICE:
      frame = take_frame(fields);
      event.pcm = frame.data();
      break;
    default: break;
  }
  if (position) event.position = &*position;

  // A misspelt "priority" must not turn an emergency into a normal call unnoticed.
  if (const auto keys = fields.left_over(); !keys.empty()) {
    errors += error_line(fmt::format("\"{}\" has no field \"{}\"; the event was sent on without it",
                                     event_names.at(*place), fmt::join(keys, "\" or \"")));
  }
  deliver(event);
  return errors;
}

}  // namespace

std::string read_line(std::string_view line, const std::function<void(const lmr_event&)>& deliver) {
  if (line.find_first_not_of(" \t\r") == line.npos) return {};
  // The parser would take a NUL for the end of the line, and miss what follows it.
  if (line.find('\0') != line.npos) return error_line("the line is not JSON: it has a NUL byte");
  try {
    return read_event(Fields(line), deliver);
  } catch (const Nonsense& nonsense) {
    return error_line(nonsense.what());
  }
}

std::string indication_line(const lmr_indication& indication) {
  Json line;
  const auto begin = [&](const char* name) {
    line = addressed(name, indication.talkgroup, indication.line_radio, indication.target);
  };
  const bool on = indication.on != 0;
  switch (indication.kind) {
    case LMR_INDICATION_RESULT:
    case LMR_INDICATION_CONFIRMATION:
      begin(indication.kind == LMR_INDICATION_RESULT ? "result" : "confirmation");
      line["radio"] = indication.radio;
      line["request"] = event_name(indication.request);
      if (indication.kind == LMR_INDICATION_RESULT) line["accepted"] = on;
      if (*indication.reason != '\0') line["reason"] = indication.reason;
      break;
    case LMR_INDICATION_PRIORITY:
      begin("priority");
      line["priority"] = priority_names.at(indication.priority);
      break;
    case LMR_INDICATION_ALERT:
    case LMR_INDICATION_CALL:
      begin(indication.kind == LMR_INDICATION_ALERT ? "alert" : "call");
      line["user"] = indication.user;
      line["active"] = on;
      if (indication.broadcast != 0) line["broadcast"] = true;
      if (!on && *indication.reason != '\0') line["reason"] = indication.reason;
      if (indication.position != nullptr) {
        line["latitude"] = indication.position->latitude;
        line["longitude"] = indication.position->longitude;
      }
      break;
    case LMR_INDICATION_FLOOR:
      begin("floor");
      line["radio"] = indication.radio;
      line["granted"] = on;
      break;
    case LMR_INDICATION_TALKER:
      begin("talker");
      line["user"] = indication.user;
      break;
    case LMR_INDICATION_VOICE:
      begin("voice");
      line["pcm"] = encode_pcm(indication.pcm);
      break;
    case LMR_INDICATION_IDLE: begin("idle"); break;
    case LMR_INDICATION_INCOMING_CALL:
      begin("incoming_call");
      line["user"] = indication.user;
      line["priority"] = priority_names.at(indication.priority);
      line["manual"] = on;
      break;
    case LMR_INDICATION_RINGING: begin("ringing"); break;
    default: return {};
  }
  return to_line(line);
}

std::string open_line(const lmr_event& open) {
  return to_line(addressed("open", open.talkgroup, open.radio, open.target));
}

std::string error_line(std::string_view reason) {
  Json line;
  line["event"] = "error";
  line["reason"] = reason;
  return to_line(line);
}

}  // namespace lmr::sim
