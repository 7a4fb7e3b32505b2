#pragma once

#include <string>
#include <string_view>

#include "tools/iwfctl/request.hpp"

/// The replies of the status socket, as people read them. All that comes out is printable.
namespace iwf::ctl {

/// Never empty, so that the columns can be told apart.
std::string cell_of(const Object& value);
/// "1 call", "2 calls".
std::string counted(std::size_t count, std::string_view noun);
/// How long ago a time of the socket was: "42s", "3m05s", "2h10m" or "4d01h".
std::string age_of(const std::string& time);

/// The rows that a command lists, as an aligned table.
std::string table_of(std::string_view command, const Object& items);

}  // namespace iwf::ctl
