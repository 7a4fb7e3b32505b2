#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/settings/names.hpp"

/// The keys of a [[group]] that is homed here.
namespace iwf::settings {

void read_local_group(const Section& section, GroupSettings& group, Names& users, bool type_known);
/// Reports those keys on a group that is homed at a peer.
void refuse_local_keys(const Section& section);

}  // namespace iwf::settings
