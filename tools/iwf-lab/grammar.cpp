#include "tools/iwf-lab/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "iwf/base/suggest.hpp"
#include "iwf/settings/problems.hpp"
#include "mcptt/text.hpp"

namespace iwf::lab {
namespace {

constexpr std::string_view fields_slot = "<name=value>";
constexpr std::string_view line_end = "the end of the line";

/// Every way through the tokens from `at` to the bracket that closes them, where it leaves `at`.
std::vector<Words> expand(const Words& tokens, std::size_t& at) {
  std::vector<Words> finished;
  std::vector<Words> open(1);
  for (; at < tokens.size() && tokens[at] != ")" && tokens[at] != "]"; ++at) {
    const auto token = tokens[at];
    if (token == "|") {
      finished.insert(finished.end(), open.begin(), open.end());
      open.assign(1, {});
      continue;
    }
    auto tails =
        token == "(" || token == "[" ? expand(tokens, ++at) : std::vector<Words>(1, {token});
    if (token == "[") tails.emplace_back();
    std::vector<Words> longer;
    for (const auto& head : open) {
      for (const auto& tail : tails) {
        auto& joined = longer.emplace_back(head);
        joined.insert(joined.end(), tail.begin(), tail.end());
      }
    }
    open = std::move(longer);
  }
  finished.insert(finished.end(), open.begin(), open.end());
  return finished;
}

struct Attempt {
  Sentence sentence;
  /// How many words fitted, and what should have come next: nothing if the whole line fits.
  std::size_t reached = 0;
  std::string_view wanted;
};

Attempt follow(const Words& tokens, const Words& line) {
  Attempt attempt;
  auto& at = attempt.reached;
  const auto stop = [&](std::string_view wanted) {
    attempt.wanted = wanted;
    return attempt;
  };
  for (const auto token : tokens) {
    if (at == line.size()) return stop(token);
    if (token == fields_slot) {
      for (; at < line.size(); ++at) {
        if (line[at].find('=') == std::string_view::npos) return stop(token);
        attempt.sentence.fields.push_back(line[at]);
      }
    } else if (token.starts_with('<')) {
      attempt.sentence.slots[token] = line[at++];
    } else if (mcptt::text::equal_ignoring_case(token, line[at])) {
      attempt.sentence.words.insert(token);
      ++at;
    } else {
      return stop(token);
    }
  }
  return stop(at == line.size() ? "" : line_end);
}

std::string either(const Words& choices) {
  return settings::either({choices.begin(), choices.end()});
}

}  // namespace

Grammar::Grammar(const Words& patterns) {
  for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
    std::size_t at = 0;
    for (auto& tokens : expand(mcptt::text::split(patterns[pattern], " "), at)) {
      paths_.push_back({pattern, std::move(tokens)});
    }
  }
}

Result<Sentence> Grammar::match(const Words& line) const {
  std::size_t furthest = 0;
  Words choices;
  for (const auto& path : paths_) {
    auto attempt = follow(path.tokens, line);
    attempt.sentence.pattern = path.pattern;
    if (attempt.wanted.empty()) return std::move(attempt.sentence);
    if (attempt.reached < furthest) continue;
    if (std::exchange(furthest, attempt.reached) < attempt.reached) choices.clear();
    if (std::count(choices.begin(), choices.end(), attempt.wanted) == 0) {
      choices.push_back(attempt.wanted);
    }
  }
  if (furthest == line.size()) {
    return Error{fmt::format(R"(after "{}", expected {})", line.back(), either(choices))};
  }
  return unknown("word", line[furthest], choices);
}

Error unknown(std::string_view kind, std::string_view word, const Words& choices) {
  std::vector<std::string> typable;
  for (const auto choice : choices) {
    if (!choice.starts_with('<') && choice != line_end) typable.emplace_back(choice);
  }
  const auto near = nearest(word, typable);
  return {fmt::format(
      R"(unknown {} "{}"; {})", kind, word.substr(0, 60),
      near ? fmt::format(R"(did you mean "{}"?)", *near) : "expected " + either(choices))};
}

}  // namespace iwf::lab
