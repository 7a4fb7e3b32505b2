#pragma once

#include "iwf/web/message.hpp"

namespace iwf::web {

/// The file of iwf/web/page/ that has this path.
std::optional<Response> page_file(std::string_view path);

/// Changes with the files, so that an open page can tell that the daemon has a newer one.
std::string page_edition();

}  // namespace iwf::web
