#include "iwf/base/suggest.hpp"

#include <algorithm>
#include <numeric>

#include "mcptt/text.hpp"

namespace iwf {
namespace {

/// Letters added, dropped, changed or swapped with a neighbour; `limit` if it is that or more.
std::size_t edit_distance(std::string_view from, std::string_view to, std::size_t limit) {
  if (std::max(from.size(), to.size()) - std::min(from.size(), to.size()) >= limit) return limit;
  std::vector<std::size_t> older(to.size() + 1);
  auto old = older;
  auto row = older;
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= from.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    if (*std::min_element(row.begin(), row.end()) >= limit) return limit;
  }
  return std::min(row.back(), limit);
}

}  // namespace

std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates) {
  const auto lowered = mcptt::text::lower(word);
  // One slip in three letters, up to three: past that a suggestion misleads more than it helps.
  auto limit = std::clamp<std::size_t>(word.size() / 3, 1, 3) + 1;
  std::optional<std::string> best;
  for (const auto& candidate : candidates) {
    const auto distance = edit_distance(lowered, mcptt::text::lower(candidate), limit);
    if (distance < limit) {
      limit = distance;
      best = candidate;
    }
  }
  return best;
}

const std::vector<std::string>& adapter_keys() {
  static const std::vector<std::string> keys{
      "name",      "plugin",       "domain",           "radios",
      "allow",     "organisation", "private_calls",    "may_be_called",
      "callees",   "callers",      "alert_recipients", "emergency_recipients",
      "call_mode", "answer_mode"};
  return keys;
}

}  // namespace iwf
