#pragma once

#include <lmr/adapter.h>

#include <functional>
#include <string>
#include <string_view>

/// The lines of the sim protocol. Those returned here end in a newline.
namespace lmr::sim {

/// Hands on the line's event, if it has a usable one. Returns the error events for its sender.
std::string read_line(std::string_view line, const std::function<void(const lmr_event&)>& deliver);

/// Empty for a kind that the protocol does not have.
std::string indication_line(const lmr_indication& indication);

std::string open_line(const lmr_event& open);

std::string error_line(std::string_view reason);

}  // namespace lmr::sim
