#include "tools/iwf-lab/scenario.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "iwf/settings/decode.hpp"
#include "mcptt/text.hpp"
#include "tools/iwf-lab/values.hpp"

namespace iwf::lab {
namespace {

Priority priority_named(const Values& line) {
  if (line.has("emergency")) return Priority::emergency;
  return line.has("peril") ? Priority::imminent_peril : Priority::normal;
}

Deed radio_request(Values& line) {
  radio::Request request{line.channel(), line.radio()};
  if (line.has("keys")) {
    request.priority = priority_named(line);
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

Deed user_act(Values& line) {
  using enum UserAct::Kind;
  const bool raises = !line.has("cancels");
  UserAct act{.kind = notice,
              .info = {.calling_user = line.has("member") ? line.member().user : line.user()}};
  if (line.has("emergency")) act.info.emergency = raises;
  if (line.has("peril")) act.info.imminent_peril = raises;
  if (act.info.has_indication()) act.kind = raises ? upgrade : cancel;
  if (line.has("calls") || line.has("joins")) act.kind = call;
  if (line.has("hangs") || line.has("leaves")) act.kind = hang_up;
  // TS 24.379 6.3.3.1.17: an emergency always says whether an alert comes with it.
  if (act.info.emergency == true) act.info.alert = false;
  if (line.has("alert") || line.has("alerts")) act.info.alert = raises;
  if (line.has("<owner>")) act.info.originated_by = line.user("<owner>");
  act.position = line.position();
  act.status = line.status(200, 200);
  return act;
}

Deed speech_of(Values& line) {
  if (line.has("radio")) return RadioSpeech{line.radio(), line.sound()};
  return UserSpeech{line.has("member") ? line.member().user : line.user(), line.sound()};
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
  return ExpectHeard{{{"event", "alert"},
                      {"user", line.user().str()},
                      {"active", line.has("end") ? "false" : "true"}}};
}

Deed expect_state(Values& line) {
  if (line.has("group")) return ExpectState{std::nullopt, line.fields(Subject::group)};
  return ExpectState{line.radio(), line.fields(Subject::radio)};
}

struct Form {
  std::string_view pattern;
  /// Null for the line that chooses the group.
  Deed (*read)(Values&);
};

// clang-format off
constexpr auto forms = std::to_array<Form>({
  {"talkgroup <talkgroup> [ on <adapter> ]", nullptr},
  {"say <text>", [](Values&) -> Deed { return Say{}; }},
  {"wait <number> ( s | second | seconds )", [](Values& line) -> Deed { return Wait{line.seconds()}; }},

  {"radio <radio> keys up [ in imminent peril | in emergency [ with alert [ at <location> ] ] ]", radio_request},
  {"radio <radio> alerts [ at <location> ]", radio_request},
  {"radio <radio> cancels ( alert | imminent peril | emergency [ with alert ] )", radio_request},
  {"radio <radio> releases", [](Values& line) -> Deed { return radio::Release{line.channel(), line.radio()}; }},

  {"mcptt ( accepts | refuses [ with <status> ] ) [ <name=value> ]", mcptt_answer},
  {"mcptt confirms", [](Values&) -> Deed { return Confirm{}; }},

  {"user <user> calls [ in imminent peril | in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act},
  {"user <user> upgrades to ( imminent peril | emergency [ with alert [ at <location> ] ] ) [ and gets <status> ]", user_act},
  {"user <user> alerts [ at <location> ] [ and gets <status> ]", user_act},
  {"user <user> cancels ( imminent peril | ( alert | emergency with alert ) [ of <owner> ] | emergency ) [ and gets <status> ]", user_act},
  {"user <user> hangs up", user_act},

  {"member <member> joins [ in imminent peril | in emergency [ with alert [ at <location> ] ] ] [ and gets <status> ]", user_act},
  {"member <member> upgrades to ( imminent peril | emergency [ with alert [ at <location> ] ] ) [ and gets <status> ]", user_act},
  {"member <member> alerts [ at <location> ] [ and gets <status> ]", user_act},
  {"member <member> cancels ( imminent peril | ( alert | emergency with alert ) [ of <owner> ] | emergency ) [ and gets <status> ]", user_act},
  {"member <member> leaves", user_act},
  {"member <member> ( accepts | refuses [ with <status> ] )", mcptt_answer},

  {"( radio <radio> | user <user> | member <member> ) ( speaks <file> | says <text> )", speech_of},

  {"expect ( radios hear | mcptt hears | member <member> hears ) speech [ from <user> ] [ for at least <number> ( s | second | seconds ) ]", expect_speech},
  {"expect [ member <member> gets ] ( INVITE | re-INVITE | MESSAGE ) [ <name=value> ]", expect_request},
  {"expect member <member> gets receipt", [](Values&) -> Deed { return ExpectReceipt{}; }},
  {"expect radio <radio> ( accepted | refused | waiting )", expect_result},
  {"expect radios hear ( normal priority | imminent peril | emergency | [ end of ] alert from <user> )", expect_heard},
  {"expect radio <radio> hears receipt", expect_heard},
  {"expect ( group | radio <radio> ) <name=value>", expect_state},
});
// clang-format on

/// The MCPTT side is played by members if the gateway homes the group, and else as a whole.
std::optional<Error> misplaced(const Step& step) {
  const auto* const listens = std::get_if<ExpectSpeech>(&step.deed);
  const bool by_mcptt =
      is_one_of<Answer, Confirm, UserAct, UserSpeech, ExpectRequest, ExpectReceipt>(step.deed) ||
      (listens && !listens->by_radios);
  if (!step.group || !by_mcptt || step.group->home.has_value() != step.member.has_value()) {
    return std::nullopt;
  }
  return Error{fmt::format("talkgroup {} is homed {}", number(step.group->channel.talkgroup),
                           step.member
                               ? R"(at a peer; "member" is for a group homed in the gateway)"
                               : R"(in the gateway; say which "member" the step is for)")};
}

/// A heading, a spoken text and a file's name are each one word, and the first two may hold a "#".
Words words_of(std::string_view line) {
  auto words = mcptt::text::split(line, " \t");
  if (words.size() > 1 && mcptt::text::equal_ignoring_case(words[0], "say")) {
    return {words[0], mcptt::text::trim(line.substr(words[1].data() - line.data()))};
  }
  const auto bare = line.substr(0, line.find('#'));
  words = mcptt::text::split(bare, " \t");
  if (words.size() < 4) return words;
  const bool says = mcptt::text::equal_ignoring_case(words[2], "says");
  if (!says && !mcptt::text::equal_ignoring_case(words[2], "speaks")) return words;
  words[3] = mcptt::text::trim((says ? line : bare).substr(words[3].data() - line.data()));
  words.resize(4);
  return words;
}

}  // namespace

std::size_t step_count(const Scenario& scenario) {
  return std::count_if(scenario.begin(), scenario.end(),
                       [](const Step& step) { return !std::holds_alternative<Say>(step.deed); });
}

Result<Scenario, std::vector<settings::Problem>> load_scenario(const std::string& path,
                                                               const Settings& settings) {
  const auto text = settings::read_text(path);
  if (!text) return std::vector<settings::Problem>{{0, text.error().message}};

  Words patterns;
  for (const auto& form : forms) patterns.push_back(form.pattern);
  const Grammar grammar(patterns);

  const std::string folder = std::filesystem::path(path).parent_path();
  Scenario scenario;
  std::vector<settings::Problem> mistakes;
  const GroupSettings* group = nullptr;
  unsigned number = 0;
  std::istringstream lines(*text);
  for (std::string line; std::getline(lines, line);) {
    ++number;
    line = settings::plain_typography(std::move(line));
    const auto words = words_of(line);
    if (words.empty()) continue;
    const auto sentence = grammar.match(words);
    if (!sentence) {
      mistakes.push_back({number, sentence.error().message});
      continue;
    }
    Values values(*sentence, settings, group, folder);
    if (const auto read = forms.at(sentence->pattern).read) {
      Step step{number, fmt::format("{}", fmt::join(words, " ")), group, read(values)};
      if (values.has("member")) step.member = values.member();
      if (auto error = misplaced(step)) values.errors.push_back(std::move(*error));
      if (auto* const say = std::get_if<Say>(&step.deed)) {
        say->text = words[1];
      } else if (!group && mistakes.empty()) {
        mistakes.push_back(
            {number, R"(no group is chosen yet; begin with "talkgroup" and its number)"});
      }
      scenario.push_back(std::move(step));
    } else {
      group = values.talkgroup();
    }
    for (auto& error : values.errors) mistakes.push_back({number, std::move(error.message)});
  }
  if (mistakes.empty() && step_count(scenario) == 0) {
    mistakes.push_back({0, "the scenario has no steps"});
  }
  if (!mistakes.empty()) return mistakes;
  return scenario;
}

}  // namespace iwf::lab
