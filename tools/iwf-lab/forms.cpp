#include "tools/iwf-lab/forms.hpp"

#include <array>

namespace iwf::lab {
namespace {

Priority priority_named(const Values& line) {
  if (line.has("emergency")) return Priority::emergency;
  return line.has("peril") ? Priority::imminent_peril : Priority::normal;
}

std::optional<AnswerMode> answer_mode_named(const Values& line) {
  if (!line.has("answer")) return std::nullopt;
  if (line.has("forced")) return AnswerMode::forced;
  return line.has("manual") ? AnswerMode::manual : AnswerMode::automatic;
}

Deed radio_position(Values& line) {
  return radio::PositionReport{line.channel().adapter, line.radio(),
                               line.position().value_or(Position{})};
}

Deed radio_request(Values& line) {
  radio::Request request{line.channel(), line.radio()};
  if (line.has("keys")) {
    request.priority = priority_named(line);
    request.broadcast = line.has("broadcast");
    request.answer_mode = answer_mode_named(line);
  } else if (line.has("answers") || line.has("hangs")) {
    request.action = line.has("answers") ? radio::Action::answer : radio::Action::hang_up;
  } else if (line.has("alerts")) {
    request.action = radio::Action::alert;
  } else {
    request.action = line.has("emergency") ? radio::Action::cancel_emergency
                     : line.has("peril")   ? radio::Action::cancel_imminent_peril
                                           : radio::Action::cancel_alert;
  }
  request.alert = line.has("with");
  request.position = line.position();
  return request;
}

McpttId actor(Values& line) {
  return line.has("member") ? line.member().user : line.user();
}

Deed mcptt_answer(Values& line) {
  Answer answer{line.has("accepts") ? 200 : line.status(400, 403)};
  const auto fields = line.fields(Subject::response);
  const auto flag = [&](std::string_view name) {
    return fields[name] == none ? std::nullopt : std::optional(fields[name] == "true");
  };
  const mcptt::Info info{.emergency = flag("emergency-ind"),
                         .alert = flag("alert-ind"),
                         .imminent_peril = flag("imminentperil-ind")};
  if (info.has_indication()) answer.info = info;
  return answer;
}

Deed callee_answer(Values& line) {
  using mcptt::WarningCode;
  if (line.has("rings")) return Answer{180};
  if (line.has("busy")) return Answer{486, std::nullopt, WarningCode::too_many_private_calls};
  return Answer{480, std::nullopt, WarningCode::declined};
}

Deed user_act(Values& line) {
  using enum UserAct::Kind;
  const bool raises = !line.has("cancels");
  UserAct act{.kind = notice, .info = {.calling_user = actor(line)}};
  if (line.has("emergency")) act.info.emergency = raises;
  if (line.has("peril")) act.info.imminent_peril = raises;
  if (act.info.has_indication()) act.kind = raises ? upgrade : cancel;
  if (line.has("calls") || line.has("joins") || line.has("rings")) act.kind = call;
  if (line.has("gives")) act.kind = give_up;
  if (line.has("locates")) {
    act.kind = locate;
    act.info.request_uri = Uri(line.radio_identity());
  }
  if (line.has("broadcast")) act.info.broadcast = true;
  if (line.has("forced")) act.answer_mode = AnswerMode::forced;
  if (line.has("rings")) act.answer_mode = AnswerMode::manual;
  if (line.has("hangs") || line.has("leaves")) act.kind = hang_up;
  // TS 24.379 6.3.3.1.17: an emergency always says whether an alert comes with it.
  if (act.info.emergency == true) act.info.alert = false;
  if (line.has("alert") || line.has("alerts")) act.info.alert = raises;
  if (line.has("<owner>")) act.info.originated_by = line.user("<owner>");
  act.position = line.position();
  act.status = line.status(200, line.has("rings") ? 180 : line.has("gives") ? 487 : 200);
  return act;
}

Deed speech_of(Values& line) {
  if (line.has("radio")) return RadioSpeech{line.radio(), line.sound()};
  return UserSpeech{actor(line), line.sound()};
}

Deed expect_speech(Values& line) {
  return ExpectSpeech{line.has("radios"), line.has("from") ? line.user() : McpttId{},
                      line.has("least") ? line.seconds() : Duration{}};
}

Deed expect_request(Values& line) {
  const char* const label = line.has("INVITE")    ? "INVITE"
                            : line.has("MESSAGE") ? "MESSAGE"
                                                  : "re-INVITE";
  return ExpectRequest{label, line.fields(Subject::request)};
}

Deed expect_result(Values& line) {
  return ExpectResult{line.radio(), line.has("accepted")  ? "accepted"
                                    : line.has("refused") ? "refused"
                                                          : "waiting"};
}

Deed expect_heard(Values& line) {
  if (line.has("receipt")) {
    return ExpectHeard{
        {{"event", "confirmation"}, {"radio", std::to_string(number(line.radio()))}}};
  }
  if (!line.has("alert")) {
    return ExpectHeard{
        {{"event", "priority"}, {"priority", std::string(name(priority_named(line)))}}};
  }
  Facts alert{{"event", "alert"},
              {"user", line.user().str()},
              {"active", line.has("end") ? "false" : "true"}};
  if (const auto position = line.position()) alert.add("location", fact_of(*position));
  return ExpectHeard{alert};
}

Deed expect_call_heard(Values& line) {
  if (line.has("ringing")) return ExpectHeard{Facts{{"event", "ringing"}}};
  if (line.has("incoming")) return ExpectHeard{Facts{{"event", "incoming_call"}}};
  Facts call{{"event", "call"}, {"active", line.has("end") ? "false" : "true"}};
  if (line.has("broadcast")) call.add("broadcast", "true");
  return ExpectHeard{call};
}

Deed expect_state(Values& line) {
  if (line.has("group")) return ExpectState{"groups", std::nullopt, line.fields(Subject::group)};
  if (line.has("call")) return ExpectState{"calls", std::nullopt, line.fields(Subject::call)};
  if (const auto position = line.position()) {
    return ExpectState{"locations", line.radio(), Facts{{"location", fact_of(*position)}}};
  }
  return ExpectState{"radios", line.radio(), line.fields(Subject::radio)};
}

// clang-format off
constexpr auto form_table = std::to_array<Form>({
  {"talkgroup <talkgroup> [ on <adapter> ]", nullptr},
  {"line <radio> to <user> [ on <adapter> ]", nullptr},
  {"say <text>", [](Values&) -> Deed { return Say{}; }},
  {"wait <number> ( s | second | seconds )", [](Values& line) -> Deed { return Wait{line.seconds()}; }},

  {"radio <radio> keys up [ in imminent peril | in emergency [ with alert [ at <location> ] ] ]", radio_request},
  {"radio <radio> keys up for a broadcast [ in imminent peril | in emergency [ with alert [ at <location> ] ] ]", radio_request, Form::Use::on_group},
  {"radio <radio> keys up for ( automatic | manual | forced ) answer [ in emergency [ with alert [ at <location> ] ] ]", radio_request, Form::Use::on_line},
  {"radio <radio> ( answers | hangs up )", radio_request, Form::Use::on_line},
  {"radio <radio> is at <location>", radio_position},
  {"radio <radio> alerts [ at <location> ]", radio_request},
  {"radio <radio> cancels ( alert | imminent peril | emergency [ with alert ] )", radio_request},
  {"radio <radio> releases", [](Values& line) -> Deed { return radio::Release{line.channel(), line.radio()}; }},

  {"mcptt ( accepts | refuses [ with <status> ] ) [ <name=value> ]", mcptt_answer},
  {"mcptt ( rings | declines | is busy )", callee_answer, Form::Use::on_line},
  {"mcptt confirms", [](Values&) -> Deed { return Confirm{}; }},

  {"user <user> calls [ in imminent peril | in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act},
  {"user <user> upgrades to ( imminent peril | emergency [ with alert [ at <location> ] ] ) [ and gets <status> ]", user_act},
  {"user <user> alerts [ at <location> ] [ and gets <status> ]", user_act},
  {"user <user> cancels ( imminent peril | ( alert | emergency with alert ) [ of <owner> ] | emergency ) [ and gets <status> ]", user_act},
  {"user <user> hangs up", user_act},
  {"user <user> ( rings | calls for forced answer ) [ in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act, Form::Use::on_line},
  {"user <user> gives up", user_act, Form::Use::on_line},
  {"user <user> locates radio <radio> [ and gets <status> ]", user_act},
  {"( user <user> calls | member <member> joins ) for a broadcast [ in imminent peril | in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act, Form::Use::on_group},

  {"member <member> joins [ in imminent peril | in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act},
  {"member <member> upgrades to ( imminent peril | emergency [ with alert [ at <location> ] ] ) [ and gets <status> ]", user_act},
  {"member <member> alerts [ at <location> ] [ and gets <status> ]", user_act},
  {"member <member> cancels ( imminent peril | ( alert | emergency with alert ) [ of <owner> ] | emergency ) [ and gets <status> ]", user_act},
  {"member <member> leaves", user_act},
  {"member <member> ( accepts | refuses [ with <status> ] )", mcptt_answer},

  {"( radio <radio> | user <user> | member <member> ) ( speaks <file> | says <text> )", speech_of},
  {"member <member> is denied the floor", [](Values& line) -> Deed { return FloorDenied{actor(line)}; }},

  {"expect ( radios hear | mcptt hears | member <member> hears ) speech [ from <user> ] [ for at least <number> ( s | second | seconds ) ]", expect_speech},
  {"expect [ member <member> gets ] ( INVITE | re-INVITE | MESSAGE ) [ <name=value> ]", expect_request},
  {"expect member <member> gets receipt", [](Values&) -> Deed { return ExpectReceipt{}; }},
  {"expect radio <radio> ( accepted | refused | waiting )", expect_result},
  {"expect radios hear ( normal priority | imminent peril | emergency | end of alert from <user> | alert from <user> [ at <location> ] )", expect_heard},
  {"expect radios hear ( [ end of ] call | broadcast | incoming call | ringing )", expect_call_heard},
  {"expect ( CANCEL | BYE )", [](Values& line) -> Deed { return ExpectEnding{line.has("BYE") ? "BYE" : "CANCEL"}; }},
  {"expect caller gets <status> [ with warning <warning> ]", [](Values& line) -> Deed { return ExpectResponse{line.status(200, 200), line.warning()}; }, Form::Use::on_line},
  {"expect radio <radio> hears receipt", expect_heard},
  {"expect ( group | radio <radio> ) <name=value>", expect_state, Form::Use::on_group},
  {"expect ( call <name=value> | radio <radio> at <location> )", expect_state},
});
// clang-format on

}  // namespace

std::span<const Form> scenario_forms() {
  return form_table;
}

}  // namespace iwf::lab
