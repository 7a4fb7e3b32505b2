#include "iwf/settings/names.hpp"

#include <fmt/core.h>

namespace iwf::settings {

void Names::add(const Section& section, const std::string& name) {
  const Place place{count_++, section.line_of(key_)};
  if (name.empty()) return nameless_.push_back(place.index);
  const auto [first, fresh] = places_.emplace(name, place);
  if (fresh) return;
  section.complain(
      key_, fmt::format("{} is already used on line {}", in_quotes(name), first->second.line));
}

Result<std::size_t> Names::find(const std::string& name, const std::vector<std::string>& also) {
  if (const auto found = places_.find(name); found != places_.end()) return found->second.index;
  if (incomplete_) return std::size_t{0};
  std::string advice;
  if (suggestions_left_ > 0) {
    --suggestions_left_;
    auto candidates = also;
    for (const auto& known : places_) candidates.push_back(known.first);
    advice = suggestion(name, candidates);
  }
  if (advice.empty() && !nameless_.empty()) {
    const auto index = nameless_.back();
    nameless_.pop_back();
    places_.emplace(name, Place{index, 0});
    return index;
  }
  return Error{fmt::format("no {} has the {} {}{}", table_, key_, in_quotes(name), advice)};
}

}  // namespace iwf::settings
