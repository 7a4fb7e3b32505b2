// libFuzzer's entry points. IWF_FUZZ names the parser. IWF_FUZZ_SEEDS names a folder: the program
// then writes each parser's seeds into a folder of that parser's name, and ends.
#include <filesystem>
#include <fstream>

#include "tests/fuzz/parser.hpp"

namespace {

std::function<void(std::string_view)> chosen;

std::string variable(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no threads yet.
  return value ? value : "";
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  const std::filesystem::path seeds = variable("IWF_FUZZ_SEEDS");
  for (const auto& parsers :
       {iwf::fuzz::core_parsers(), iwf::fuzz::adapter_parsers(), iwf::fuzz::list_parsers()}) {
    for (const auto& parser : parsers) {
      if (parser.name == variable("IWF_FUZZ")) chosen = parser.run;
      for (std::size_t at = 0; !seeds.empty() && at < parser.seeds.size(); ++at) {
        create_directories(seeds / parser.name);
        std::ofstream(seeds / parser.name / ("seed" + std::to_string(at))) << parser.seeds[at];
      }
    }
  }
  if (!chosen) std::_Exit(seeds.empty() ? EXIT_FAILURE : EXIT_SUCCESS);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen({reinterpret_cast<const char*>(data), size});
  return 0;
}
