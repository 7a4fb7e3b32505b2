#include "lmr-adapters/sim/protocol.hpp"
#include "tests/fuzz/parser.hpp"

namespace iwf::fuzz {
namespace {

void sim_line(std::string_view input) {
  const auto errors = lmr::sim::read_line(input, [](const lmr_event& event) {
    require(event.kind != LMR_EVENT_VOICE || event.pcm != nullptr);
  });
  require(errors.empty() || errors.back() == '\n');
}

}  // namespace

std::vector<Parser> adapter_parsers() {
  const std::string start = R"({"radio":1,"talkgroup":2,"event":)";
  return {{"sim",
           {start + R"("ptt","priority":"emergency","alert":true,"latitude":1.5,"longitude":-2})",
            start + R"("voice","pcm":")" + std::string(427, 'A') + R"(="})"},
           sim_line}};
}

}  // namespace iwf::fuzz
