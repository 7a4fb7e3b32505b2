#pragma once

#include "iwf/base/events.hpp"
#include "iwf/base/settings.hpp"

namespace iwf {

/// Raises the limit on open files as far as it goes. Warns if that, or media ports for so many
/// `dialogs`, cannot hold a call of the largest group that is homed here.
void provide_for_calls(const Settings& settings, std::size_t dialogs, Events& events);

}  // namespace iwf
