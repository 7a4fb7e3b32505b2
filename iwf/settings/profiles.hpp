#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/settings/names.hpp"
#include "iwf/settings/outline.hpp"

/// The keys that say what users and radios may do.
namespace iwf::settings {

Rights every_right();
Result<Right> as_right(const Value& value);

/// `allow` and `organisation`.
void read_profile(const Section& section, Profile& profile);
/// The groups in which a user may use each right.
void read_targets(const Section& section, Profile& profile, Names& groups);

/// Where a [[radio]] is in `Settings::radios`, and the adapter that it names.
struct RadioPlace {
  std::string domain;
  RadioId radio{};
  std::optional<AdapterId> adapter;
};

/// All the [[radio]] tables, but for their keys of private calls. Returns a place for each.
std::vector<RadioPlace> read_radios(const Outline& outline, Settings& settings, Names& adapters,
                                    const Names& users);

}  // namespace iwf::settings
