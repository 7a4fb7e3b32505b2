#pragma once

#include "iwf/sip/listeners.hpp"

/// The text of our requests. We write it whole, and Sofia sends it as it stands.
namespace iwf::sip {

/// What gives a request its way and its call.
struct Envelope {
  std::string uri;
  /// Any Route, then From, To and Call-ID.
  std::string lines;

  static Envelope outside_dialog(std::string_view from, const std::string& to,
                                 std::string_view call_id);
  /// By the dialog's route set and target (RFC 3261 12.2.1.1). Empty if Sofia cannot give them.
  static Envelope of(nta_agent_t* agent, nta_leg_t* leg);
};

/// One transaction's request, as it goes on the wire.
struct RequestText {
  std::string bytes;
  /// How many of them Sofia must understand, to match responses and to make a CANCEL or an ACK.
  std::size_t understood = 0;

  /// Null if Sofia cannot read it.
  OwnedMessage message(const msg_mclass_t* grammar) const;
};

/// A request with its body encoded, which can be written out for any address.
class Draft {
 public:
  explicit Draft(const signalling::Request& request)
      : method_(request.method), headers_(request.headers), body_(encode_body(request.body)) {}

  /// Each has a branch of its own. `more` is further header lines.
  RequestText write(const Envelope& envelope, std::uint32_t sequence, const LocalEnd& local,
                    const mcptt::ResourcePriorities& priorities, std::string_view more = "") const;

 private:
  signalling::Method method_;
  signalling::Headers headers_;
  mcptt::Part body_;
};

}  // namespace iwf::sip
