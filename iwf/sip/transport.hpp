#pragma once

#include <vector>

#include "iwf/sip/listeners.hpp"

/// What nta does not offer, done on the transports beneath it. Not to be called from inside Sofia,
/// except is_secure().
namespace iwf::sip {

/// Ends the transactions, and all others with `remote`, so that none of their requests arrives
/// later: an alert that came after its own cancel would stand for ever. Some may be null.
void break_off(std::vector<OwnedOutgoing> transactions, const Address& remote);

/// Sends a request over UDP once more, as a retransmission.
void repeat_request(nta_outgoing_t* transaction, const Hop& hop);

/// The request came over TLS, whatever its Via says.
bool is_secure(nta_agent_t* agent, nta_incoming_t* transaction);

}  // namespace iwf::sip
