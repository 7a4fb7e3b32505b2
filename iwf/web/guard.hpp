#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/web/message.hpp"

namespace iwf::web {

/// Checks the Host header and the token. It gives the answer to a request that may not go on: a
/// refusal, or the cookie that stands for a token in the page's address.
std::optional<Response> intercept(const Request& request, const HttpSettings& settings);

}  // namespace iwf::web
