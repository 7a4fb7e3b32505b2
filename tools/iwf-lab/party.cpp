#include "tools/iwf-lab/party.hpp"

namespace iwf::lab {
namespace {

using signalling::Method;
using signalling::Request;
using signalling::Response;
using Refresher = signalling::SessionExpires::Refresher;

bool has_focus(const Request& request) {
  return request.headers.contact && request.headers.contact->focus;
}

signalling::Route route_to_gateway(const Settings& settings, const GroupSettings& group,
                                   const std::optional<Seat>& member) {
  if (member) {
    return {PeerId{0}, settings.peer(member->peer).participating_psi, settings.controlling_psi};
  }
  return {PeerId{0}, settings.peer(*group.home).controlling_psi, settings.participating_psi};
}

}  // namespace

bool is_receipt(const Request& request) {
  const auto& info = request.body.info;
  return info && (info->alert_received || info->emergency_received);
}

bool is_location_report(const Request& request) {
  const auto& info = request.body.info;
  return request.method == Method::message && request.body.location &&
         !(info && info->has_indication());
}

Party::Party(const Stage& stage, Wire& wire, const Settings& settings, const GroupSettings& group,
             const std::optional<Seat>& member)
    : stage_(stage),
      wire_(wire),
      settings_(settings),
      group_(group),
      name_(member ? short_name(member->user, settings) : ""),
      route_(route_to_gateway(settings, group, member)),
      ear_(stage, Arrow::to_mcptt, member ? name_ : "mcptt", member ? name_ + ": " : "") {}

Error Party::absence() const {
  if (is_line()) return {"the line has no call"};
  return {group_.home ? "the group has no call" : name_ + " is not in the call"};
}

bool Party::needs_decision(const Arrival& arrival) const {
  const auto& info = arrival.request().body.info;
  const bool indicates = info && info->has_indication();
  // Without an indication it only refreshes the session.
  if (arrival.label == "re-INVITE") return indicates;
  if (arrival.label == "MESSAGE") return !is_receipt(arrival.request());
  // No step sets off the gateway's own join, so none answers it.
  const bool joins =
      joins_by_itself(group_) && info && !indicates && info->calling_user == settings_.gateway_id;
  return arrival.label == "INVITE" && !joins;
}

signalling::Contact Party::contact() const {
  return {hosts_ ? "session" : "member", hosts_};
}

void Party::receive(Arrival arrival) {
  if (!needs_decision(arrival)) {
    const bool ends = arrival.request().method == Method::bye;
    has_receipt_ = has_receipt_ || is_receipt(arrival.request());
    accept(std::move(arrival), std::nullopt);
    if (!ends) return;
    call_.reset();
    ending_ = "BYE";
    return;
  }
  if (is_location_report(arrival.request())) locating_ = false;
  arrival.incoming->follow({.cancelled = [this, incoming = arrival.incoming.get()] {
    wire_.draw_cancel(name_);
    ending_ = "CANCEL";
    std::erase_if(held_, [&](const Arrival& held) { return held.incoming.get() == incoming; });
  }});
  held_.push_back(std::move(arrival));
}

std::optional<Error> Party::answer(const Answer& answer) {
  if (answer.status == 180) {
    Arrival& invite = held_.front();
    if (invite.label != "INVITE") return Error{"a " + invite.label + " cannot ring"};
    if (!invite.leg) invite.leg = invite.incoming->open_dialog(route_.peer, dialog_handler());
    hosts_ = !has_focus(invite.request());
    wire_.inform(invite, {.status = 180, .headers = {.contact = contact()}});
    return std::nullopt;
  }
  Arrival arrival = std::move(held_.front());
  held_.pop_front();
  if (answer.status != 200) {
    auto refusal = answer.warning == mcptt::WarningCode::none
                       ? Response{answer.status}
                       : signalling::refusal(answer.status, answer.warning);
    refusal.body.info = answer.info;
    wire_.reply(std::move(arrival), refusal);
    return std::nullopt;
  }
  if (const auto& asked = arrival.request().body.info) {
    note(*asked);
    if (arrival.label == "MESSAGE") unconfirmed_ = asked;
  }
  if (answer.info) note(*answer.info);
  return accept(std::move(arrival), answer.info);
}

std::optional<Error> Party::accept(Arrival arrival, const std::optional<mcptt::Info>& info) {
  const auto refuse = [&](int status, const Error& cause) {
    wire_.reply(std::move(arrival), signalling::refusal(status, cause.message));
    return cause;
  };
  const Request& request = arrival.request();
  const bool starts_call = arrival.label == "INVITE";
  Response response{.status = 200, .body = {.info = info}};
  if (request.method == Method::invite || request.method == Method::update) {
    const bool hosts = is_line() ? !has_focus(request) : hosts_;
    if (const auto error = starts_call ? begin_call(hosts) : std::nullopt)
      return refuse(500, *error);
    if (!call_) return refuse(481, {"the call has ended"});
    if (starts_call && request.body.info && request.body.info->broadcast == true) {
      call_->media->set_broadcast(false);
    }
    if (request.body.sdp) {
      auto sdp = call_->media->ports().answer(*request.body.sdp);
      if (!sdp && starts_call) call_.reset();
      if (!sdp) return refuse(488, sdp.error());
      response.body.sdp = std::move(*sdp);
    } else if (request.method == Method::invite) {
      response.body.sdp = call_->media->ports().offer();
    }
    response.headers.contact = contact();
    if (const auto& expires = request.headers.session_expires) {
      response.headers.session_expires = {expires->interval, Refresher::uac};
      response.headers.required.timer = true;
    }
    if (starts_call) {
      call_->leg = arrival.leg ? std::move(arrival.leg)
                               : arrival.incoming->open_dialog(route_.peer, dialog_handler());
    }
  }
  const bool answers_offer = request.body.sdp && response.body.sdp;
  const auto caller = request.body.info.value_or(mcptt::Info{}).calling_user.value_or(McpttId{});
  wire_.reply(std::move(arrival), response);
  if (answers_offer && call_) call_->media->connect(caller.str(), priority());
  return std::nullopt;
}

std::optional<Error> Party::begin_call(bool hosts) {
  hosts_ = hosts;
  auto media = MediaPorts::bind(wire_.host(), hosts);
  if (!media) return media.error();
  call_.reset();
  call_ = Call{hosts ? server_link(stage_, std::move(*media), ear_)
                     : member_link(stage_, std::move(*media), ear_, is_line() ? "" : name_ + ": ")};
  return std::nullopt;
}

signalling::RequestHandler Party::dialog_handler() {
  return [this](std::unique_ptr<signalling::Incoming> incoming) {
    receive(wire_.receive(std::move(incoming), name_, true));
  };
}

std::optional<Error> Party::act(const UserAct& act) {
  using enum UserAct::Kind;
  if (act.kind == call && call_) {
    if (is_line()) return Error{"the line already has a call"};
    return Error{group_.home ? "the group already has a call" : name_ + " is in the call already"};
  }
  if ((act.kind == upgrade || act.kind == hang_up) && !call_) return absence();
  if (act.kind == give_up && !calling_) return Error{"no call rings"};
  if (calling_ && act.kind != give_up && act.kind != notice && act.kind != locate) {
    return Error{"the call still rings"};
  }
  response_.reset();
  if (act.kind == hang_up || act.kind == give_up) {
    end_call();
    return std::nullopt;
  }
  if (act.kind == locate) {
    ask_where(act.info);
    return std::nullopt;
  }

  Request request{.body = {.info = act.info}};
  if (group_.home) {
    request.body.info->request_uri = Uri(settings_.gateway_id);
    address(*request.body.info);
  } else {
    request.body.info->request_uri = Uri(group_.id);
    // A member claims the priority that it asks for. What holds is the gateway's to say.
    emergency_ = imminent_peril_ = false;
  }
  if (act.position) request.body.location = {.position = act.position};
  note(act.info);
  if (act.kind == call) {
    if (auto error = begin_call(group_.home.has_value())) return error;
    if (act.info.broadcast) call_->media->set_broadcast(true);
    call_->leg = wire_.stack().open_dialog(route_, dialog_handler());
    request.headers = signalling::service_headers(route_.from);
    if (is_line()) request.headers.answer_mode = act.answer_mode;
    invite("INVITE", std::move(request));
  } else if (call_ && act.kind != notice) {
    invite("re-INVITE", std::move(request));
  } else {
    notify(std::move(request));
  }
  return std::nullopt;
}

void Party::address(mcptt::Info& info) const {
  if (!is_line()) {
    info.calling_group = group_.id;
    return;
  }
  info.session_type = mcptt::SessionType::private_call;
  info.request_uri = Uri(group_.id);
  info.calling_user = user_of(group_);
}

void Party::ask_where(const mcptt::Info& info) {
  locating_ = true;
  const mcptt::Location where{.kind = mcptt::Location::Kind::request, .request_id = "lab"};
  notify({.body = {.info = info, .location = where}});
}

std::optional<Error> Party::confirm() {
  const auto asked = std::exchange(unconfirmed_, std::nullopt);
  if (!asked || !asked->calling_user || !(asked->alert || asked->emergency)) {
    return Error{"no accepted alert, alert cancel or emergency cancel by MESSAGE awaits a receipt"};
  }
  // TS 24.379 6.3.3.1.20.
  mcptt::Info receipt{.request_uri = Uri(*asked->calling_user),
                      .calling_user = asked->calling_user,
                      .emergency = asked->emergency,
                      .alert = asked->alert,
                      .client_id = asked->client_id};
  address(receipt);
  if (asked->alert) receipt.alert_received = true;
  if (asked->emergency) receipt.emergency_received = true;
  response_.reset();
  notify({.body = {.info = std::move(receipt)}});
  return std::nullopt;
}

void Party::invite(std::string_view label, Request request) {
  request.method = Method::invite;
  request.headers.contact = contact();
  request.headers.priority = priority();
  request.headers.supported.timer = true;
  // The gateway is asked to refresh, so that the lab needs no session timer.
  request.headers.session_expires = {
      std::chrono::ceil<signalling::Seconds>(settings_.timers.session_interval), Refresher::uas};
  request.body.sdp = call_->media->ports().offer();
  if (!is_line()) {
    request.body.info->session_type =
        group_.type == GroupType::chat ? mcptt::SessionType::chat : mcptt::SessionType::prearranged;
  }
  const bool starts_call = label == "INVITE";
  const bool rings = request.headers.answer_mode == AnswerMode::manual;
  auto* const sent =
      wire_.send(call_->leg.get(), route_, name_, label, request,
                 [this, starts_call, rings](const Response& response) {
                   if (rings && response.status == 180) response_ = response;
                   if (response.status < 200) return;
                   if (starts_call) calling_ = nullptr;
                   if (response.status == 481 || (starts_call && !response.success()))
                     call_.reset();
                   if (call_ && response.success() && response.body.sdp &&
                       !call_->media->ports().take_answer(*response.body.sdp)) {
                     call_->media->connect("", priority());
                   }
                   response_ = response;
                 });
  if (starts_call) calling_ = sent;
}

void Party::notify(Request request) {
  request.method = Method::message;
  request.headers = signalling::service_headers(route_.from);
  wire_.send(nullptr, route_, name_, "MESSAGE", request,
             [this](const Response& response) { response_ = response; });
}

void Party::end_call() {
  if (calling_) return wire_.cancel(*calling_);
  wire_.send(call_->leg.get(), route_, name_, "BYE", {Method::bye},
             [this](const Response& response) { response_ = response; });
  call_.reset();
}

void Party::leave() {
  // Not a refusal: the gateway must go on trying to deliver an emergency that no step decided.
  while (held()) answer({480});
  if (call_) end_call();
}

void Party::note(const mcptt::Info& info) {
  emergency_ = info.emergency.value_or(emergency_);
  imminent_peril_ = !emergency_ && info.imminent_peril.value_or(imminent_peril_);
}

Priority Party::priority() const {
  if (emergency_) return Priority::emergency;
  return imminent_peril_ ? Priority::imminent_peril : Priority::normal;
}

}  // namespace iwf::lab
