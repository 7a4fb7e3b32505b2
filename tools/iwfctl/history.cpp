// iwfctl history.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"
#include "iwf/status/moment.hpp"
#include "tools/iwfctl/actions.hpp"
#include "tools/iwfctl/csv.hpp"
#include "tools/iwfctl/views.hpp"

namespace iwf::ctl {
namespace {

/// The first page's request. Its times are fixed here, so that "2h" is the same for every page.
Result<Object> history_request(const HistoryWords& words) {
  Object request{{"command", "history"}};
  const WallTime now = wall_time();
  for (const auto& [key, word, end] : {std::tuple{"since", words.since, status::DayEnd::first},
                                       {"until", words.until, status::DayEnd::last}}) {
    if (!word) continue;
    const auto time = status::parse_moment(*word, now, end);
    if (!time) return Error{fmt::format("--{}: {}", key, time.error().message)};
    request[key] = status::utc_text(*time);
  }
  if (words.since && words.until && request["since"] > request["until"]) {
    return Error{"--since is later than --until"};
  }
  if (words.group) request["group"] = *words.group;
  if (words.radio) request["radio"] = *words.radio;
  if (words.limit > 0) request["limit"] = words.limit;
  // An export is whole, and a bare request would give only the latest entries.
  if (words.csv && request.size() == 1) request["since"] = status::utc_text({});
  return request;
}

ExitCode print_csv(const Object& entries, bool with_heading) {
  std::string text = with_heading ? csv_heading() : "";
  for (const auto& entry : entries) text += (text.empty() ? "" : "\n") + csv_line(entry);
  return text.empty() ? done : print_line(text);
}

}  // namespace

ExitCode show_history(const Invocation& invocation, const HistoryWords& words) {
  if (words.csv && invocation.json) return fail(misused, "--csv excludes --json");
  auto request = history_request(words);
  if (!request) return fail(misused, request.error().message);
  // The first search of a full journal may have to read all of it from the disk.
  auto client =
      or_trouble(status::Client::connect(invocation.socket, request->size() == 1 ? 5s : 30s));
  auto entries = Object::array();
  while (true) {
    Object page = reply_to(client, *request);
    if (!words.csv) {
      for (auto& entry : page.at("history")) entries.push_back(std::move(entry));
    } else if (print_csv(page.at("history"), !request->contains("page")) != done) {
      return failed;
    }
    if (!page.contains("next")) break;
    (*request)["page"] = page.at("next");
  }
  if (words.csv) return done;
  return print_line(invocation.json ? json_text({{"ok", true}, {"history", std::move(entries)}})
                                    : table_of("history", entries));
}

}  // namespace iwf::ctl
