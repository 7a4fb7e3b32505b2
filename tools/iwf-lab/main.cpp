// iwf-lab: plays radios and an MCPTT system against a running daemon.

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "mcptt/text.hpp"
#include "tools/iwf-lab/player.hpp"

namespace iwf::lab {
namespace {

enum ExitStatus { went_right = 0, went_wrong = 1, not_played = 2 };

struct Options {
  std::string config;
  std::string scenario;
  std::string record;
  double timeout = 5;
  bool check = false;
};

ExitStatus report_mistakes(const std::string& path, const std::vector<settings::Problem>& found) {
  for (const auto& problem : found) std::cerr << settings::describe(path, problem) << '\n';
  return not_played;
}

ExitStatus report_failure(const std::string& path, const Failure& failure) {
  const auto* const step = failure.step;
  const settings::Problem where{step ? step->line : 0,
                                step ? "failed: " + step->text : "failed after the last step"};
  std::cerr << fmt::format("\n{}\n  expected: {}\n  saw:      {}\n",
                           settings::describe(path, where),
                           mcptt::text::printable(failure.mismatch.expected),
                           mcptt::text::printable(failure.mismatch.saw));
  return went_wrong;
}

ExitStatus run_lab(const Options& options) {
  const auto configuration = settings::load_settings(options.config);
  if (!configuration) return report_mistakes(options.config, configuration.error());
  const auto scenario = load_scenario(options.scenario, *configuration);
  if (!scenario) return report_mistakes(options.scenario, scenario.error());
  const auto steps = step_count(*scenario);
  const auto count = fmt::format("{} step{}", steps, steps == 1 ? "" : "s");
  if (options.check) {
    std::cout << count << ", no mistakes\n";
    return went_right;
  }

  Loop loop;
  Ladder ladder(std::cout, loop.scheduler());
  const auto limit = std::chrono::duration_cast<Duration>(options.timeout * 1.0s);
  Recordings recordings(options.record);
  const auto bench = Bench::set_up({loop, ladder, recordings}, *configuration, *scenario, limit);
  if (!bench) {
    std::cerr << "iwf-lab: " << mcptt::text::printable(bench.error().message) << '\n';
    return not_played;
  }
  if (const auto failure = Player(loop, ladder, **bench, limit).play(*scenario)) {
    return report_failure(options.scenario, *failure);
  }
  ladder.heading(count + " went as expected.");
  return went_right;
}

int parse_and_run(int argc, char** argv) {
  Options options;
  CLI::App app("Plays radios and an MCPTT system against a running iwfd.", "iwf-lab");
  app.add_option("--config", options.config, "The daemon's configuration")
      ->required()
      ->type_name("FILE");
  app.add_option("SCENARIO", options.scenario, "The steps to play")->required()->type_name("FILE");
  app.add_option("--timeout", options.timeout, "How long a step waits for the gateway (default: 5)")
      ->type_name("SECONDS");
  app.add_option("--record", options.record, "Write each transmission that is heard as a WAV file")
      ->type_name("FOLDER");
  app.add_flag("--check", options.check, "Report the scenario's mistakes and play nothing");
  try {
    app.parse(argc, argv);
    if (!(options.timeout >= 0.1 && options.timeout <= 600)) {
      throw CLI::ValidationError("--timeout must be from 0.1 to 600 seconds");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? went_right : not_played;
  }
  return run_lab(options);
}

}  // namespace
}  // namespace iwf::lab

int main(int argc, char** argv) {
  try {
    return iwf::lab::parse_and_run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "iwf-lab: " << error.what() << '\n';
    return iwf::lab::not_played;
  }
}
