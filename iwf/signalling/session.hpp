#pragma once

#include <functional>
#include <memory>

#include "iwf/signalling/offer_answer.hpp"
#include "iwf/signalling/session_timer.hpp"
#include "iwf/signalling/stack.hpp"

namespace iwf::signalling {

class Sessions;

/// How the gateway presents itself in a dialog.
struct Side {
  Uri psi;
  Contact contact;
  bool sends_priority = true;
  radio::Channel channel;
  /// What the first INVITE of a private call asks for.
  std::optional<AnswerMode> answer_mode;
};

/// One INVITE dialog, with its media ports, offers and answers, session timer and glare. Its owner
/// sees only what MCPTT makes of it. No handler is called from inside one of these functions.
class Session : Pinned {
 public:
  struct Owner {
    /// A re-INVITE or UPDATE has an indication. Call answer(), now or later.
    std::function<void(const Request&)> asked;
    /// An INFO of the package g.3gpp.mcptt-info, which has had its 200.
    std::function<void(const mcptt::Info&)> informed;
    /// The call is up, and invite() may be called.
    std::function<void()> idle;
    std::function<void(const std::string& why)> ended;
    /// The priority of the call as it stands, for the requests that only refresh it.
    std::function<Priority()> priority;
    /// Our first INVITE has had a 180. With this handler, it then has ring_limit to be answered.
    std::function<void()> ringing;
  };

  void attach(Owner owner) { owner_ = std::move(owner); }
  const std::string& call_id() const { return leg_->call_id(); }
  bool up() const { return phase_ == Phase::up; }
  bool idle() const { return up() && !outgoing_ && !incoming_ && !backing_off(); }
  /// Waiting after a 491 (RFC 3261 14.1).
  bool backing_off() const { return back_off_.running(); }

  /// Sends the first INVITE, or a re-INVITE if idle(). `done` gets one final response: a local 481
  /// if the dialog ends first. After 491 the owner decides again, when the session is next idle.
  /// A first INVITE can ask for the floor as well.
  void invite(Priority priority, mcptt::Body body, ResponseHandler done, bool asks_floor = false);

  /// Refreshes the session now, so that it ends if the peer has lost it.
  void verify();

  /// The peer's request that awaits answer(), if there is one.
  const Request* pending() const;
  /// Sends 180 for the first INVITE.
  void ring();
  /// A 2xx would be held back until the peer's PRACK.
  bool awaits_prack() const { return incoming_ && incoming_->awaits_prack; }
  /// A 2xx gets its SDP, Contact and timer here. If `in_part`, its mcptt-info follows in an INFO
  /// too, for a peer that takes one (TS 24.379 6.3.3.1.18).
  void answer(Response response, bool in_part = false);
  /// TS 24.379 6.3.3.1.8: corrects the pending INVITE's Resource-Priority by 183, PRACK and UPDATE.
  /// `then` follows once that is over or has stalled, unless the INVITE is cancelled. Returns false
  /// if the request does not allow it.
  bool correct_priority(Priority priority, std::function<void()> then);

 private:
  friend class Sessions;
  enum class Phase { calling, called, up, closing, ended };

  /// Our INVITE or UPDATE that carries an offer.
  struct Attempt {
    Request request;
    ResponseHandler done;
    std::unique_ptr<Outgoing> transaction;
    /// The answer came in a provisional response.
    std::optional<mcptt::Sdp> early_answer;
    unsigned lengthened = 0;
    bool ringing = false;
  };

  /// The peer's INVITE or UPDATE, until it is refused or acknowledged.
  struct Demand {
    std::unique_ptr<Incoming> transaction;
    bool accepted = false;
    bool offer_answered = false;
    bool answer_in_ack = false;
    bool awaits_prack = false;
    /// A 2xx may not overtake the PRACK of a reliable response with SDP (RFC 3262 3).
    std::optional<Response> held;
    std::optional<mcptt::Info> info_after_ack;
    Priority corrected = Priority::normal;
    std::function<void()> after_correction;
  };

  Session(Sessions& sessions, Side side, std::unique_ptr<MediaEnd> media);

  // session.cpp: the dialog's life.
  void release();
  void end(const std::string& why);
  void close();
  void say_goodbye();
  void finish();
  void tell_if_idle();
  void connect_media();
  void learn_abilities(const Headers& headers);

  // session_client.cpp: our requests.
  Request request_for(Method method, Priority priority) const;
  void attempt(Request request, ResponseHandler done, bool asks_floor = false);
  void give_up_after(Duration limit, const char* cause);
  void transmit();
  void on_response(const Response& response);
  std::optional<std::string> take_final(const Attempt& attempt, const Response& response);
  void on_response_while_closing(const Response& response);
  void refresh();
  void on_refreshed(const Response& response);

  // session_server.cpp: the peer's requests.
  void receive(std::unique_ptr<Incoming> incoming);
  void receive_info(Incoming& incoming);
  std::optional<Response> objection(const Request& request);
  void hold(std::unique_ptr<Incoming> incoming);
  mcptt::Sdp answer_to(const Request& request);
  void accept(Response response);
  void complete(const Request& request, Response& response);
  void on_ack(const mcptt::Body& body);
  void on_prack();
  void on_abandoned(const std::string& why);
  void end_correction();

  Sessions& sessions_;
  Side side_;
  Owner owner_;
  Phase phase_ = Phase::calling;
  bool released_ = false;
  bool we_called_ = false;
  bool was_up_ = false;
  /// The peer has said that it has no such dialog, so it needs no BYE.
  bool peer_gone_ = false;
  bool peer_allows_update_ = false;
  bool peer_receives_info_ = false;
  bool refresh_due_ = false;

  std::unique_ptr<MediaEnd> media_;
  /// See MediaTerms.
  McpttId talker_;
  OfferAnswer sdp_;
  SessionTimer timer_;
  std::unique_ptr<Leg> leg_;
  std::unique_ptr<Attempt> outgoing_;
  std::unique_ptr<Demand> incoming_;
  /// A BYE, or an UPDATE that only refreshes. Neither stands in the way of an offer.
  std::unique_ptr<Outgoing> aside_;
  Timer limit_;
  Timer back_off_;
  Timer correction_limit_;
};

}  // namespace iwf::signalling
