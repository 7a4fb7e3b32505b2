#include "iwf/status/protocol.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "iwf/status/commands.hpp"
#include "iwf/status/fields.hpp"
#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

Reply begin_watch(const Sources& /*sources*/, const Json& /*request*/) {
  return {line_of({{"ok", true}}), true};
}

Reply begin_trace(const Sources& sources, const Json& request) {
  const Fields fields(request, {"group", "radio", "packets"});
  const auto word = [&](const char* key) {
    return request.value(key, Json()) == Json("") ? std::string() : fields.word(key);
  };
  const TraceFilter filter{word("group"), word("radio"), fields.flag("packets")};
  if (!sources.traces) return {refusal_line("there is no gateway")};
  return {.stream = [filter, traces = sources.traces](Tell tell) {
    return traces->follow(filter, std::move(tell));
  }};
}

struct Command {
  std::string_view name;
  Handler* run;
};

constexpr auto commands = std::to_array<Command>({{"groups", list_groups},
                                                  {"radios", list_radios},
                                                  {"watch", begin_watch},
                                                  {"counters", list_counters},
                                                  {"alarms", list_alarms},
                                                  {"peers", list_peers},
                                                  {"history", list_history},
                                                  {"adapters", list_adapters},
                                                  {"cancel", run_cancel},
                                                  {"calls", list_calls},
                                                  {"locations", list_locations},
                                                  {"trace", begin_trace},
                                                  {"status", summarise},
                                                  {"alerts", list_alerts},
                                                  {"release", run_release},
                                                  {"drain", run_drain},
                                                  {"reload", run_reload},
                                                  {"log_level", run_log_level}});

Reply refuse_command(std::string_view cause) {
  std::string known;
  for (const auto& command : commands) {
    known += fmt::format("{}{}", known.empty() ? "" : ", ", command.name);
  }
  return {refusal_line(fmt::format("{}; the commands are {}", cause, known))};
}

}  // namespace

Reply answer(std::string_view request, const Sources& sources) {
  Json object;
  try {
    object = Json::parse(request);
  } catch (const Json::exception& fault) {
    // What stands before the "]" is the library's own number for the fault.
    const auto cause = mcptt::text::cut(fault.what(), ']').second;
    return {refusal_line(fmt::format("the line is not JSON: {}", cause))};
  }
  const auto wanted = object.find("command");
  if (wanted == object.end() || !wanted->is_string()) {
    return refuse_command(R"(a request is an object with a string "command")");
  }
  const auto& word = wanted->get_ref<const std::string&>();
  for (const auto& command : commands) {
    try {
      if (command.name == word) return command.run(sources, object);
    } catch (const BadRequest& fault) {
      return {refusal_line(fault.what())};
    }
  }
  return refuse_command(fmt::format(R"(unknown command "{}")", word));
}

std::string refusal_line(std::string_view cause) {
  return line_of({{"ok", false}, {"error", cause}});
}

std::string event_line(const Event& event, std::chrono::system_clock::time_point time) {
  return line_of(object_of(event, time));
}

std::string request_line(std::string_view command) {
  return line_of({{"command", command}});
}

std::optional<Error> refusal_in(std::string_view reply) {
  const auto object = Json::parse(reply, nullptr, false);
  const auto ok = object.find("ok");
  if (ok != object.end() && *ok == true) return std::nullopt;
  const auto cause = object.find("error");
  if (cause == object.end() || !cause->is_string()) return Error{"the reply is not one of iwfd's"};
  return Error{mcptt::text::printable(cause->get_ref<const std::string&>())};
}

}  // namespace iwf::status
