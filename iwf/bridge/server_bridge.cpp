// Who has the floor.
#include "iwf/bridge/server_bridge.hpp"

namespace iwf::bridge {

using mcptt::FloorMessage;

ServerBridge::ServerBridge(Context& context, const GroupSettings& group)
    : Bridge(context, group), server_(context.floor_timers(), ssrc_), timer_(context.scheduler) {
  read_members();
  act(server_.join(radio_side, {.local = true}, std::nullopt, context.now()));
}

void ServerBridge::read_members() {
  homes_.clear();
  const std::set members(group_.members.begin(), group_.members.end());
  for (const UserSettings& user : context_.settings.users) {
    if (!members.contains(user.id)) continue;
    homes_.emplace(user.id.str(), user.peer);
    if (!user.speaks_for.empty()) homes_.emplace(user.speaks_for, user.peer);
  }
}

void ServerBridge::on_connect(Leg& leg, bool first) {
  const auto latecomer = latecomers_.find(leg.id());
  if (latecomer == latecomers_.end() || leg.terms().implicit_request) {
    join(leg, leg.terms().implicit_request);
  } else if (first) {
    latecomer->second.play();
  }
}

void ServerBridge::join(Leg& leg, bool implicit_request) {
  if (const auto latecomer = latecomers_.find(leg.id()); latecomer != latecomers_.end()) {
    latecomer->second.skip();
    latecomers_.erase(latecomer);
  }
  if (std::find(listeners_.begin(), listeners_.end(), &leg) == listeners_.end()) {
    listeners_.push_back(&leg);
  }
  Server::Terms terms{.listens_only = !leg.terms().theirs.speech.sends};
  if (leg.has_floor_control()) {
    const auto& ours = leg.terms().ours.floor.value().options;
    const auto& theirs = leg.terms().theirs.floor.value().options;
    terms.queueing = ours.queueing && theirs.queueing;
    terms.top_priority = std::min(ours.priority.value_or(0), theirs.priority.value_or(0));
  }
  act(server_.join(leg.id(), terms,
                   implicit_request ? std::optional(claim_of(leg, {})) : std::nullopt,
                   context_.now()));
  uplink_.wake();
}

void ServerBridge::on_close(Leg& leg) {
  latecomers_.erase(leg.id());
  // The radio side must not keep or get a floor that nobody hears, nor pass it to the leaver.
  const bool last = legs_.size() == 1;
  const bool radio_holds = server_.holder() == radio_side;
  if (last) uplink_.interrupt(false);
  if (last && !radio_holds) give_back();
  if (std::erase(listeners_, &leg) != 0) act(server_.leave(leg.id(), context_.now()));
  if (last && radio_holds) give_back();
}

/// A peer may name any of its own users who belong to the group, and nobody else.
ServerBridge::Server::Claim ServerBridge::claim_of(const Leg& leg, const std::string& named) const {
  McpttId user = user_in(named);
  auto home = homes_.find(user.str());
  if (home == homes_.end()) home = homes_.find(user.domain());
  if (user.empty() || home == homes_.end() || home->second != leg.use().peer) {
    user = leg.terms().user;
  }
  const bool raised = std::find(initiators_.begin(), initiators_.end(), user) != initiators_.end();
  const bool barred = broadcast_ && user != broadcast_->originator && !raised;
  return {user.str(), raised ? priority_ : Priority::normal, false, barred};
}

void ServerBridge::on_floor(Leg& leg, const FloorMessage& message) {
  const bool asks = message.kind == FloorMessage::Kind::request;
  if (latecomers_.contains(leg.id())) {
    if (!asks) return;
    if (const auto claim = claim_of(leg, message.user); claim.barred) {
      return leg.send({.kind = FloorMessage::Kind::deny,
                       .cause = FloorMessage::receive_only,
                       .user = message.user,
                       .indicator = mcptt::floor_indicator(priority_, false, true),
                       .track = message.track});
    }
    // Whoever wants to talk has stopped listening to what it missed.
    join(leg, false);
  }
  act(server_.receive(leg.id(), message, asks ? claim_of(leg, message.user) : Server::Claim{},
                      context_.now()));
}

void ServerBridge::on_ranks_changed() {
  const Time now = context_.now();
  act(server_.set_call(priority_, broadcast_.has_value()));
  for (const McpttId& user : std::exchange(ranked_, initiators_)) {
    if (std::find(ranked_.begin(), ranked_.end(), user) == ranked_.end()) {
      act(server_.set_rank(user.str(), Priority::normal, now));
    }
  }
  for (const McpttId& user : ranked_) act(server_.set_rank(user.str(), priority_, now));
}

void ServerBridge::ask(const Transmission& transmission) {
  // A call for help waits its turn behind another. Ordinary speech would be stale by then.
  const Priority rank = std::min(transmission.priority, priority_);
  act(server_.receive(radio_side, {.kind = FloorMessage::Kind::request},
                      {transmission.user.str(), rank, transmission.priority != Priority::normal},
                      context_.now()));
}

void ServerBridge::give_back() {
  act(server_.receive(radio_side, {.kind = FloorMessage::Kind::release}, {}, context_.now()));
}

/// What an output leads to is queued behind the outputs that are still waiting.
void ServerBridge::act(Server::Outputs outputs) {
  std::move(outputs.begin(), outputs.end(), std::back_inserter(outputs_));
  if (std::exchange(acting_, true)) return;
  const std::unique_ptr<bool, void (*)(bool*)> done(&acting_, [](bool* flag) { *flag = false; });
  const Overloaded perform{[this](const Server::Send& output) { send(output); },
                           [this](const Server::Began& output) { begin(output); },
                           [this](const Server::Ended& output) { end(output); }};
  while (!outputs_.empty()) {
    const Server::Output output = std::move(outputs_.front());
    outputs_.pop_front();
    std::visit(perform, output);
  }
  timer_.stop();
  if (const auto due = server_.deadline()) {
    timer_.start_at(*due, [this] { act(server_.expire(context_.now())); });
  }
}

void ServerBridge::send(const Server::Send& send) {
  if (send.to != radio_side) {
    if (const auto leg = legs_.find(send.to); leg != legs_.end()) leg->second.send(send.message);
  } else if (send.message.kind == FloorMessage::Kind::deny) {
    uplink_.lost(send.message.cause == 3 ? "nobody is listening" : "the floor was denied");
  }
}

void ServerBridge::begin(const Server::Began& began) {
  if (began.claim.rank > holder_rank_) {
    for (auto& [id, latecomer] : latecomers_) latecomer.skip();
  }
  holder_ = user_in(began.claim.user);
  holder_rank_ = began.claim.rank;
  last_party_ = began.party;
  spurt_ = 0;
  announce_to_latecomers();
  if (began.party != radio_side) return downlink_.begin(holder_, began.claim.rank);
  coder_.emplace(context_);
  pauses_ = {};
  uplink_.granted();
}

void ServerBridge::end(const Server::Ended& ended) {
  note_talker({});
  trailing_until_ = context_.now() + 200ms;
  if (ended.party != radio_side) return downlink_.end(ended.why);
  coder_.reset();
  if (ended.why != "released") uplink_.lost(ended.why);
}

}  // namespace iwf::bridge
