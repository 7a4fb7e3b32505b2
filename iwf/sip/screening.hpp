#pragma once

#include "iwf/sip/sofia_incoming.hpp"

namespace iwf::sip {

/// The checks of RFC 3261 8.2, which nta leaves to its user. Returns true if the request may go to
/// its handler, and has answered it otherwise. `dialog` is null if that has ended meanwhile.
bool admit(SofiaIncoming& incoming, const Dialog* dialog, bool in_dialog);

}  // namespace iwf::sip
