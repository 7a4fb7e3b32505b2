#pragma once

#include <list>

#include "iwf/controlling/doubts.hpp"
#include "iwf/role/reporter.hpp"

namespace iwf::controlling {

using UserPtr = std::shared_ptr<const UserSettings>;
using Users = std::map<McpttId, UserPtr>;

/// One MCPTT member of one group: its dialog, and the requests that bring it up to date. Members
/// share no queue and no timer, so none of them can hold up another.
class Member : Pinned {
 public:
  enum class Presence {
    absent,
    invited,
    retrying,  ///< Its INVITE to a priority call failed on the way, and will go again.
    calling,   ///< Its own INVITE awaits our answer.
    joined,
  };

  /// The group, as its members see it.
  class Host : Pinned {
   public:
    virtual ~Host() = default;
    virtual const Services& services() const = 0;
    virtual const GroupSettings& settings() const = 0;
    virtual Reporter& reporter() = 0;
    virtual const State& state() const = 0;
    /// Of the call that is running.
    virtual signalling::Side side() const = 0;
    virtual const McpttId& caller() const = 0;

    virtual void count(Presence from, Presence to) = 0;
    /// The member has begun, or ceased, to have news that is due, under way or in doubt.
    virtual void count_behind(bool behind) = 0;
    /// A request with this news has had its answer, or has failed.
    virtual void note_delivery(const News::Parcel& parcel, bool accepted) = 0;
    virtual void on_reinvite(Member& member, const signalling::Request& request) = 0;
    /// After each event of the member's own.
    virtual void review() = 0;
  };

  Member(Host& host, UserPtr user);

  const UserSettings& user() const { return *user_; }
  void set_user(UserPtr user) { user_ = std::move(user); }
  Presence presence() const { return presence_; }
  /// Null unless it is invited, calling or joined.
  signalling::Session* session() const { return session_.get(); }
  /// The status with which it last turned down an INVITE; 0 if it has not.
  int declined_with() const { return declined_with_; }

  bool affiliated = false;
  News news;

  /// Has it invited, unless it is in the call already.
  void invite();
  /// Only a priority call is worth a second INVITE, so the end of one calls this.
  void stop_inviting() { invite_due_ = false; }
  /// Takes the dialog that the member has started, in the place of any that it had.
  void adopt(signalling::Sessions::Handle session);
  void hang_up();
  /// Hangs up, and tells it nothing more.
  void forget();
  /// Sends whatever is due and can go. `fresh` news cuts short the wait after a failure.
  void advance(bool fresh = false);
  /// Only our answer to its own request tells it of this change.
  void answered(const Change& change, bool in_dialog);
  /// The receipt for the member's own MESSAGE (TS 24.379 6.3.3.1.20). It is sent once.
  void confirm(mcptt::Info info);

 private:
  /// A request in flight.
  struct Letter {
    News::Ticket ticket;
    std::unique_ptr<signalling::Outgoing> transaction;
  };

  void attach();
  void drop_session();
  void note_behind();
  void note_presence();
  void after_event();

  void send_invite();
  void send_reinvite();
  void send_message(News::Ticket ticket);
  void send_past_dialog();
  void on_invite_answer(const signalling::Response& response);
  void on_reinvite_answer(const signalling::Response& response);
  void settle(std::optional<News::Ticket> ticket, const signalling::Response& response);
  mcptt::Body addressed(mcptt::Body body, bool invitation) const;
  signalling::Route route() const;

  Host& host_;
  UserPtr user_;
  Presence presence_ = Presence::absent;
  signalling::Sessions::Handle session_;
  /// We started the dialog, and have no final answer yet.
  bool ringing_ = false;
  /// The priority rose while it was ringing, so its refusal is not of the call for help.
  bool overtaken_ = false;
  bool invite_due_ = false;
  bool behind_ = false;
  /// Its dialog refused the group's priority, so that goes by MESSAGE.
  bool dialog_refused_ = false;
  int declined_with_ = 0;
  /// What the open INVITE or re-INVITE says.
  std::optional<News::Ticket> in_dialog_;
  /// The change that was last sent past a busy dialog.
  ChangePtr sent_past_;
  std::list<Letter> letters_;
  unsigned failures_ = 0;
  Timer rest_;
  Timer patience_;
  Doubts doubts_;
  /// What our answers in the dialog have said since it was last idle.
  std::vector<Change> unacknowledged_;
};

}  // namespace iwf::controlling
