#pragma once

#include <sofia-sip/nta.h>
#include <sofia-sip/sip_extra.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_util.h>
#include <sofia-sip/su_tag.h>
#include <sofia-sip/su_wait.h>
#include <sofia-sip/tport_tag.h>

#include <memory>
#include <string_view>

/// Sofia-SIP's headers, and an owner for each of its handles.
namespace iwf::sip {

template <auto release>
struct Releaser {
  void operator()(auto* handle) const { release(handle); }
};

template <typename Handle, auto release>
using Owned = std::unique_ptr<Handle, Releaser<release>>;

using OwnedLeg = Owned<nta_leg_t, nta_leg_destroy>;
using OwnedOutgoing = Owned<nta_outgoing_t, nta_outgoing_destroy>;
using OwnedIncoming = Owned<nta_incoming_t, nta_incoming_destroy>;
using OwnedMessage = Owned<msg_t, msg_destroy>;

inline std::string_view view(const char* text) {
  return text ? text : "";
}

inline bool is_sip(const url_t& url) {
  return url.url_type == url_sip || url.url_type == url_sips;
}

/// The Contact, if it can be a dialog's remote target (RFC 3261 8.1.1.8).
inline const sip_contact_t* target_of(const sip_t& sip) {
  return sip.sip_contact && is_sip(*sip.sip_contact->m_url) ? sip.sip_contact : nullptr;
}

/// What Sofia would send in the dialog. Null if that fails.
inline OwnedMessage sample_request(nta_agent_t* agent, nta_leg_t* leg) {
  OwnedMessage sample(nta_msg_create(agent, 0));
  if (nta_msg_request_complete(sample.get(), leg, SIP_METHOD_ACK, nullptr) < 0) return nullptr;
  return sample;
}

/// Sofia takes a URL as text or as a structure, through one pointer type.
inline const url_string_t* url_text(const char* text) {
  return reinterpret_cast<const url_string_t*>(text);
}

}  // namespace iwf::sip
