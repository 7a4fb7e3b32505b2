#include "tools/iwfctl/request.hpp"

#include <nlohmann/json.hpp>

namespace iwf::ctl {

std::string json_text(const Object& object) {
  return object.dump(-1, ' ', true, Object::error_handler_t::replace);
}

Object reply_to(status::Client& client, const Object& request) {
  return Object::parse(or_trouble(client.send_line(json_text(request) + '\n')));
}

Object reply_to(const Invocation& invocation, const Object& request) {
  auto client = or_trouble(status::Client::connect(invocation.socket));
  return reply_to(client, request);
}

ExitCode show(const Invocation& invocation, const Object& reply, const std::string& text) {
  return print_line(invocation.json ? json_text(reply) : text);
}

ExitCode perform(const Invocation& invocation) try {
  return invocation.action();
} catch (const Trouble& trouble) {
  return fail(failed, trouble.what());
} catch (const Object::exception& fault) {
  return fail(failed, std::string("cannot read what iwfd sent: ") + fault.what());
}

}  // namespace iwf::ctl
