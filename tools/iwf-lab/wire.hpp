#pragma once

#include <list>

#include "iwf/sip/sofia_stack.hpp"
#include "tools/iwf-lab/ladder.hpp"

namespace iwf::lab {

/// A request that the gateway sent.
struct Arrival {
  /// The method, or "re-INVITE".
  std::string label;
  /// The member that it is for, or empty.
  std::string member;
  std::unique_ptr<signalling::Incoming> incoming;
  /// The dialog that a 180 has begun.
  std::unique_ptr<signalling::Leg> leg;

  const signalling::Request& request() const { return incoming->request(); }
};

/// The SIP stack at a peer's address. Whatever passes through here is drawn, under the name of its
/// `member` if that is not empty.
class Wire : public Events {
 public:
  /// `peer` is as the gateway sees it.
  static Result<std::unique_ptr<Wire>> open(Loop& loop, Ladder& ladder, const sip::Neighbour& peer,
                                            const mcptt::ResourcePriorities& priorities);
  Wire(Ladder& ladder, std::string host, mcptt::ResourcePriorities priorities);

  signalling::Stack& stack() { return *stack_; }
  const std::string& host() const { return host_; }

  Arrival receive(std::unique_ptr<signalling::Incoming> incoming, std::string member,
                  bool in_dialog);
  void reply(Arrival arrival, const signalling::Response& response);
  /// A provisional response.
  void inform(const Arrival& arrival, const signalling::Response& response);
  /// A held INVITE was cancelled, and the stack has answered.
  void draw_cancel(std::string_view member);

  /// Sends in `leg`, or along `route` if there is none. The 2xx of an INVITE gets its ACK. The
  /// result lasts until the final response.
  signalling::Outgoing* send(signalling::Leg* leg, const signalling::Route& route,
                             const std::string& member, std::string_view label,
                             const signalling::Request& request,
                             signalling::ResponseHandler on_response);
  void cancel(signalling::Outgoing& invite);

  /// No 2xx of ours waits for its ACK.
  bool acknowledged() const { return unacknowledged_.empty(); }
  /// No request of ours waits for its final response.
  bool answered() const { return sent_.empty(); }

 private:
  void publish(const Event& /*event*/) override {}
  void draw(Arrow arrow, std::string_view member, std::string_view label,
            const signalling::Headers& headers, const mcptt::Body& body);
  void draw(Arrow arrow, std::string_view member, const signalling::Response& response);

  Ladder& ladder_;
  std::string host_;
  mcptt::ResourcePriorities priorities_;
  std::unique_ptr<signalling::Stack> stack_;
  std::list<std::unique_ptr<signalling::Incoming>> unacknowledged_;
  std::list<std::unique_ptr<signalling::Outgoing>> sent_;
};

}  // namespace iwf::lab
