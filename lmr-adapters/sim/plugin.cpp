// The sim adapter: radios that a program plays, in JSON lines over TCP.

#include <lmr/adapter.h>

#include <array>
#include <charconv>
#include <cmath>
#include <exception>
#include <optional>

#include "lmr-adapters/sim/server.hpp"

namespace lmr::sim {
namespace {

using std::chrono::milliseconds;

constexpr std::array<const char*, 3> setting_keys{"listen", "open_delay", nullptr};

struct Sim {
  const lmr_host* host;
  std::uint32_t listen_line;
  std::optional<milliseconds> open_delay;
  Server server;
};

const lmr_setting* find_setting(const lmr_host& host, std::string_view key) {
  for (const auto* setting = host.settings; *setting != nullptr; ++setting) {
    if ((*setting)->key == key) return *setting;
  }
  return nullptr;
}

std::optional<milliseconds> parse_delay(std::string_view text) {
  double count = -1;
  const char* const end = text.data() + text.size();
  std::string_view unit(std::from_chars(text.data(), end, count, std::chars_format::fixed).ptr,
                        end);
  if (unit.starts_with(' ')) unit.remove_prefix(1);
  if (unit != "ms" && unit != "s") return std::nullopt;
  if (unit == "s") count *= 1000;
  if (count >= 0 && count <= 60'000) return milliseconds(std::lround(count));
  return std::nullopt;
}

void* create_sim(const lmr_host* host) noexcept {
  const auto* const listen = find_setting(*host, "listen");
  const auto* const delay = find_setting(*host, "open_delay");
  const auto open_delay = delay == nullptr ? std::nullopt : parse_delay(delay->value);
  if (delay != nullptr && !open_delay) {
    host->problem(host, delay->line,
                  "open_delay must be a duration from \"0ms\" to \"60s\", such as \"650ms\"");
  }
  if (listen == nullptr) {
    host->problem(host, 0, "listen is missing; write, for example, listen = \"127.0.0.1:7000\"");
    return nullptr;
  }
  try {
    return new Sim{host, listen->line, open_delay, Server(*host, listen->value)};
  } catch (const std::exception& error) {
    host->problem(host, listen->line, error.what());
    return nullptr;
  }
}

std::uint32_t sim_capabilities(void* instance) noexcept {
  return LMR_CAN_TALKER_ID | LMR_CAN_CANCEL | LMR_CAN_DUPLEX | LMR_CAN_PRIVATE_CALL |
         (static_cast<Sim*>(instance)->open_delay ? LMR_CAN_SIGNAL_OPEN : 0);
}

int start_sim(void* instance) noexcept {
  auto& sim = *static_cast<Sim*>(instance);
  try {
    sim.server.start();
    return 0;
  } catch (const std::exception& error) {
    sim.host->problem(sim.host, sim.listen_line, error.what());
    return -1;
  }
}

void indicate_sim(void* instance, const lmr_indication* indication) noexcept {
  auto& sim = *static_cast<Sim*>(instance);
  try {
    sim.server.broadcast(*indication);
    if (indication->kind == LMR_INDICATION_TALKER && sim.open_delay) {
      sim.server.open_after(*sim.open_delay, *indication);
    }
  } catch (const std::exception& error) {
    sim.host->log(sim.host, LMR_LOG_ERROR, error.what());
  }
}

}  // namespace
}  // namespace lmr::sim

const lmr_plugin lmr_plugin_descriptor = {
    .version = LMR_ADAPTER_VERSION,
    .size = sizeof(lmr_plugin),
    .keys = lmr::sim::setting_keys.data(),
    .create = lmr::sim::create_sim,
    .capabilities = lmr::sim::sim_capabilities,
    .start = lmr::sim::start_sim,
    .indicate = lmr::sim::indicate_sim,
    .destroy = [](void* instance) { delete static_cast<lmr::sim::Sim*>(instance); },
};
