// The command "history".
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "iwf/directory/directory.hpp"
#include "iwf/status/commands.hpp"
#include "iwf/status/fields.hpp"
#include "iwf/status/moment.hpp"
#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

std::optional<WallTime> moment_in(const Fields& fields, const char* key, DayEnd end) {
  const std::string text = fields.word(key);
  if (text.empty()) return std::nullopt;
  const auto time = parse_moment(text, wall_time(), end);
  if (!time) throw BadRequest(fmt::format("{}: {}", key, time.error().message));
  return *time;
}

/// An ID need not be configured: the history outlasts a group.
GroupId group_called(const std::string& word, const Overview& overview) {
  if (const auto id = GroupId::parse(word)) return *id;
  std::vector<GroupId> found;
  for (const auto& group : overview.groups()) {
    if (std::to_string(number(group.talkgroup)) == word) found.push_back(group.id);
  }
  if (found.size() == 1) return found.front();
  throw BadRequest(
      found.empty() ? fmt::format(R"(no group has the ID or talkgroup "{}")", word)
                    : fmt::format("several adapters have talkgroup {}; give the group's ID", word));
}

/// Some entries know a radio by its number and others by its ID, so each is found from the other.
void select_party(HistoryQuery& query, const std::string& word, const Sources& sources) {
  std::set<McpttId> ids;
  const auto id = McpttId::parse(word);
  if (id) {
    ids.insert(*id);
  } else if (const auto radio = mcptt::text::number<std::uint32_t>(word)) {
    query.radio = RadioId{*radio};
  } else {
    throw BadRequest(fmt::format(R"("{}" is neither a radio's number nor an MCPTT ID)", word));
  }
  for (const auto& heard : sources.overview.radios()) {
    if (id && heard.id == *id) query.radio = heard.radio;
    if (!id && heard.radio == query.radio) ids.insert(heard.id);
  }
  if (sources.settings) {
    const Directory directory(*sources.settings);
    for (std::size_t at = 0; at < sources.settings->adapters.size(); ++at) {
      if (id) {
        if (const auto radio = directory.radio_of(AdapterId{at}, *id)) query.radio = radio;
      } else if (const auto own = directory.id_of(AdapterId{at}, *query.radio)) {
        ids.insert(*own);
      }
    }
  }
  query.ids.assign(ids.begin(), ids.end());
}

HistorySpan span_in(const std::string& page) {
  const auto [first, second] = mcptt::text::cut(page, '-');
  const auto after = mcptt::text::number<std::int64_t>(first);
  const auto last = mcptt::text::number<std::int64_t>(second);
  if (!after || !last) throw BadRequest(R"("page" must be the "next" of an earlier reply)");
  return {*after, *last};
}

HistoryQuery query_in(const Json& request, const Sources& sources) {
  const Fields fields(request, {"since", "until", "group", "radio", "limit", "page"});
  HistoryQuery query{moment_in(fields, "since", DayEnd::first),
                     moment_in(fields, "until", DayEnd::last)};
  if (query.since && query.until && *query.since > *query.until) {
    throw BadRequest(R"("since" is later than "until")");
  }
  if (const auto group = fields.word("group"); !group.empty()) {
    query.group = group_called(group, sources.overview);
  }
  if (const auto radio = fields.word("radio"); !radio.empty()) select_party(query, radio, sources);
  if (const auto limit = fields.word("limit"); !limit.empty()) {
    query.limit = mcptt::text::number<std::int64_t>(limit).value_or(0);
    if (*query.limit < 1) throw BadRequest(R"("limit" must be a number from 1)");
  }
  if (const auto page = fields.word("page"); !page.empty()) query.span = span_in(page);
  return query;
}

std::string page_line(const Result<HistoryPage>& page) {
  if (!page) return refusal_line(page.error().message);
  Json reply{{"ok", true}, {"history", rows_of(page->events)}};
  if (page->rest) reply["next"] = fmt::format("{}-{}", page->rest->after, page->rest->last);
  return line_of(reply);
}

}  // namespace

Reply list_history(const Sources& sources, const Json& request) {
  HistoryQuery query = query_in(request, sources);
  if (!sources.history) return {page_line(HistoryPage{})};
  if (request.size() == 1) return {page_line(HistoryPage{sources.history->latest()})};
  return {.later = [history = sources.history, query = std::move(query)](Tell tell) {
    history->search(query, [tell = std::move(tell)](const auto& page) { tell(page_line(page)); });
  }};
}

}  // namespace iwf::status
