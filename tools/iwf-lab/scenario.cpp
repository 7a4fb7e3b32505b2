#include "tools/iwf-lab/scenario.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "iwf/settings/decode.hpp"
#include "mcptt/text.hpp"
#include "tools/iwf-lab/forms.hpp"

namespace iwf::lab {
namespace {

/// The MCPTT side is played by members if the gateway homes the group, and else as a whole.
std::optional<Error> misplaced(const Step& step) {
  const auto* const listens = std::get_if<ExpectSpeech>(&step.deed);
  const bool by_mcptt = is_one_of<Answer, Confirm, UserAct, UserSpeech, ExpectRequest,
                                  ExpectReceipt, FloorDenied, ExpectEnding>(step.deed) ||
                        (listens && !listens->by_radios);
  if (!step.group || !by_mcptt || step.group->home.has_value() != step.member.has_value()) {
    return std::nullopt;
  }
  if (step.private_line) return Error{R"(a private line has no members; say "user" or "mcptt")"};
  return Error{fmt::format("talkgroup {} is homed {}", number(step.group->channel.talkgroup),
                           step.member
                               ? R"(at a peer; "member" is for a group homed in the gateway)"
                               : R"(in the gateway; say which "member" the step is for)")};
}

std::optional<Error> misused(const Form& form, const Step& step) {
  if (form.use == Form::Use::on_group && step.private_line) {
    return Error{"this step is for a talkgroup, not a private line"};
  }
  if (form.use != Form::Use::on_line || !step.group || step.private_line) return std::nullopt;
  return Error{R"(this step is for a private line; choose one with "line RADIO to USER")"};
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

  const auto forms = scenario_forms();
  Words patterns;
  for (const auto& form : forms) patterns.push_back(form.pattern);
  const Grammar grammar(patterns);

  const std::string folder = std::filesystem::path(path).parent_path();
  Scenario scenario;
  std::vector<settings::Problem> mistakes;
  const GroupSettings* group = nullptr;
  std::shared_ptr<const GroupSettings> private_line;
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
    const Form& form = forms[sentence->pattern];
    Values values(*sentence, settings, form.read ? group : nullptr, folder);
    if (form.read) {
      Step step{number, fmt::format("{}", fmt::join(words, " ")), group, form.read(values)};
      step.private_line = private_line;
      if (values.has("member")) step.member = values.member();
      auto error = misused(form, step);
      if (!error) error = misplaced(step);
      if (error) values.errors.push_back(std::move(*error));
      values.check_ends();
      if (auto* const say = std::get_if<Say>(&step.deed)) {
        say->text = words[1];
      } else if (!group && mistakes.empty()) {
        mistakes.push_back(
            {number,
             R"(no group is chosen yet; begin with "talkgroup" and its number, or with "line")"});
      }
      scenario.push_back(std::move(step));
    } else if (values.has("line")) {
      private_line = values.private_line();
      group = private_line.get();
    } else {
      group = values.talkgroup();
      private_line.reset();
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
