#pragma once

#include "iwf/sip/agent.hpp"

/// Client transactions. One that cannot even be made gets a local 503.
namespace iwf::sip {

std::unique_ptr<signalling::Outgoing> send_outside_dialog(Agent& agent,
                                                          const signalling::Route& route,
                                                          const signalling::Request& request,
                                                          signalling::ResponseHandler handler);

std::unique_ptr<signalling::Outgoing> send_in_dialog(const std::shared_ptr<Dialog>& dialog,
                                                     const signalling::Request& request,
                                                     signalling::ResponseHandler handler);

}  // namespace iwf::sip
