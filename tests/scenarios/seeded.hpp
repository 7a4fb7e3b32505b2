#pragma once

#include <fmt/core.h>

#include <cstdlib>
#include <random>

#include "tests/scenarios/pair.hpp"

namespace iwf::test {

/// Two gateways whose events are drawn from a seed.
class SeededPair : public Pair {
 protected:
  SeededPair(Listing listing, unsigned seed, const Change& change = {})
      : Pair(listing, seed, change), random_(seed) {}

  template <typename Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[random_() % values.size()];
  }
  bool chance(unsigned percent) { return random_() % 100 < percent; }
  void expect(bool holds, const std::string& fault) { faults_ += holds ? "" : fault + "; "; }

  std::mt19937 random_;
  std::string faults_;
};

inline unsigned from_environment(const char* name, unsigned otherwise) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): one thread.
  return value ? static_cast<unsigned>(std::stoul(value)) : otherwise;
}

/// IWF_SEEDS and IWF_FIRST_SEED choose other seeds. With only one, a failure tells its whole story.
template <typename Make>
void run_seeds(unsigned usual_count, const Make& make_storm) {
  const unsigned first = from_environment("IWF_FIRST_SEED", 1);
  const unsigned count = from_environment("IWF_SEEDS", usual_count);
  for (unsigned seed = first; seed < first + count; ++seed) {
    auto storm = make_storm(seed);
    const std::string faults = storm.run();
    CHECK_MESSAGE(faults.empty(), fmt::format("seed {} ({} requests): {}{}", seed,
                                              storm.away.asked.size() + storm.home.asked.size(),
                                              faults, count == 1 ? storm.story : ""));
  }
}

}  // namespace iwf::test
