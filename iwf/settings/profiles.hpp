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
/// All the [[radio]] tables.
void read_radios(const Outline& outline, Settings& settings, Names& adapters, const Names& users);

}  // namespace iwf::settings
