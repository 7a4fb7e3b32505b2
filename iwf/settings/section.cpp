#include "iwf/settings/section.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "iwf/base/suggest.hpp"

namespace iwf::settings {

const Value* Section::find(std::string_view key) const {
  if (!table_->has(key)) {
    throw std::logic_error(fmt::format("{}.{} is not in layout.cpp", table_->name, key));
  }
  const auto found = values_.find(key);
  return found == values_.end() ? nullptr : found->second;
}

unsigned Section::line_of(std::string_view key) const {
  const Value* value = find(key);
  return value ? value->line : line_;
}

void Section::refuse(std::string_view key, std::string_view reason) const {
  if (find(key)) complain(key, reason);
}

void Section::complain(std::string_view key, std::string_view message) const {
  complain_at(line_of(key), key, message);
}

void Section::warn(std::string_view key, std::string_view message) const {
  problems_->warn(line_of(key), fmt::format("{}.{}: {}", table_->name, key, message));
}

void Section::complain_at(unsigned line, std::string_view key, std::string_view message) const {
  problems_->add(line, fmt::format("{}.{}: {}", table_->name, key, message));
}

std::span<const Value> Section::items_of(const Value& value) {
  if (value.kind == Value::Kind::list) return value.items;
  return {&value, 1};
}

void Section::report_missing(std::string_view key) const {
  if (excused_.contains(key)) return;
  const auto message = fmt::format("{} needs the key {}", table_->header(), in_quotes(key));
  for (const Value* other : other_keys_) {
    if (!nearest(other->key, {std::string(key)})) continue;
    return problems_->add(other->line,
                          fmt::format("{}; is {} a misspelling?", message, in_quotes(other->key)));
  }
  problems_->add(line_, message);
}

}  // namespace iwf::settings
