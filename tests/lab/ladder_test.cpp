#include "tools/iwf-lab/ladder.hpp"

#include <doctest/doctest.h>

#include <sstream>

#include "tests/support/virtual_time.hpp"
#include "tools/iwf-lab/facts.hpp"

namespace iwf::lab {
namespace {

struct Drawing {
  std::vector<std::string> lines() const {
    std::vector<std::string> found;
    std::istringstream text(out.str());
    for (std::string line; std::getline(text, line);) found.push_back(line);
    return found;
  }

  test::VirtualTime time;
  std::ostringstream out;
  Ladder ladder{out, time.scheduler};
};

TEST_CASE_FIXTURE(Drawing, "when arrows are drawn then each runs between its own two lifelines") {
  time.advance(1250ms);
  ladder.arrow(Arrow::from_radio, "ptt");
  ladder.arrow(Arrow::from_mcptt, "BYE", {"why"});

  const auto drawn = lines();
  REQUIRE(drawn.size() == 4);
  const auto blank = [](std::size_t width) { return std::string(width, ' '); };
  CHECK(drawn[1] == "   1.25 |-- ptt " + std::string(35, '-') + ">|" + blank(44) + "|");
  CHECK(drawn[2] == "   1.25 |" + blank(43) + "|<- BYE " + std::string(37, '-') + "|");
  CHECK(drawn[3] == "        |" + blank(43) + "|   why" + blank(38) + "|");
}

TEST_CASE_FIXTURE(Drawing, "when text is long then it is wrapped to 100 columns and none is lost") {
  const std::string text = std::string(150, 'Z') + " " + std::string(50, 'Z');
  ladder.heading(text);
  ladder.arrow(Arrow::to_radio, text, {text});
  ladder.arrow(Arrow::to_mcptt, text, {text});
  ladder.state(text);

  for (const auto& line : lines()) CHECK(line.size() <= 100);
  const auto all = out.str();
  CHECK(std::count(all.begin(), all.end(), 'Z') == 6 * 200);
}

TEST_CASE_FIXTURE(Drawing, "when text has control characters then none reaches the terminal") {
  const std::string text = "a\x1b[2J\rb";
  ladder.heading(text);
  ladder.arrow(Arrow::to_radio, text, {text});
  ladder.state(text);
  CHECK(out.str().find_first_of("\x1b\r") == std::string::npos);
}

TEST_CASE("when a location is on either side of a round number then it is spelt one way") {
  CHECK(fact_of(0.099999, -0.00001) == "0.1000,0.0000");
  CHECK(fact_of(0.100001, 0.00001) == "0.1000,0.0000");
}

TEST_CASE("when text is not ASCII then it is wrapped by columns and between characters") {
  CHECK(wrap("éééé", 3) == std::vector<std::string>{"ééé", "é"});
  CHECK(wrap("火事です", 5) == std::vector<std::string>{"火事", "です"});
}

}  // namespace
}  // namespace iwf::lab
