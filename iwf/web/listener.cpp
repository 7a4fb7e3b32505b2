#include "iwf/web/listener.hpp"

#include <fmt/core.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>

namespace iwf::web {
namespace {

namespace http = boost::beast::http;
using Tcp = boost::asio::ip::tcp;
using IoError = boost::system::error_code;

constexpr std::size_t most_connections = 64;
constexpr std::uint32_t longest_head = 16 * 1024;
/// For a request to arrive, and again for its response to leave.
constexpr Duration client_patience = 10s;
/// After a failure, which is mostly a lack of descriptors.
constexpr Duration accept_pause = 100ms;

constexpr std::string_view standing_headers =
    "Cache-Control: no-store\r\n"
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "Referrer-Policy: no-referrer\r\n"
    "X-Content-Type-Options: nosniff\r\n";

std::string head_of(const Response& response, bool keep_alive) {
  std::string head = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: {}\r\n{}",
      response.status, std::string(http::obsolete_reason(http::int_to_status(response.status))),
      response.type, response.body->size(), keep_alive ? "keep-alive" : "close", standing_headers);
  for (const auto& header : response.headers) head.append(header).append("\r\n");
  return head + "\r\n";
}

/// It lives while it reads or writes, or somebody owes it a response.
class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Tcp::socket socket, Scheduler& scheduler, const Listener::Handler& handler)
      : socket_(std::move(socket)), scheduler_(scheduler), handler_(handler), deadline_(scheduler) {
    IoError ignored;
    client_ = socket_.remote_endpoint(ignored).address();
    socket_.set_option(Tcp::no_delay(true), ignored);
  }

  bool open() const { return socket_.is_open(); }
  const boost::asio::ip::address& client() const { return client_; }
  Time active() const { return active_; }

  void close() {
    IoError ignored;
    socket_.close(ignored);
  }

  void read() {
    renew_deadline();
    parser_.emplace();
    parser_->header_limit(longest_head);
    http::async_read_header(
        socket_, input_, *parser_,
        [self = shared_from_this()](const IoError& error, std::size_t) { self->on_head(error); });
  }

 private:
  void renew_deadline() {
    active_ = scheduler_.now();
    deadline_.start(client_patience, [this] { close(); });
  }

  void on_head(const IoError& error) {
    if (!open() || error == http::error::end_of_stream) return;
    renew_deadline();
    keep_alive_ = false;
    head_only_ = false;
    if (error == http::error::header_limit || error == http::error::buffer_overflow) {
      return write(text_response(431, fmt::format("the request exceeds {} bytes", longest_head)));
    }
    if (error) return write(text_response(400, "this is not HTTP: " + error.message()));

    const auto& head = parser_->get();
    head_only_ = head.method() == http::verb::head;
    if (head.method() != http::verb::get && !head_only_) {
      Response refusal = text_response(405, "everything here is read-only");
      refusal.headers = {"Allow: GET, HEAD"};
      return write(refusal);
    }
    if (!parser_->is_done()) return write(text_response(400, "a request may have no body"));
    const std::size_t hosts = head.count(http::field::host);
    if (hosts > 1 || (hosts == 0 && head.version() > 10)) {
      return write(text_response(400, "a request needs one Host header"));
    }

    keep_alive_ = head.keep_alive();
    Request request{.target = std::string(head.target()),
                    .authorization = std::string(head[http::field::authorization]),
                    .cookies = std::string(head[http::field::cookie]),
                    .secure = head["X-Forwarded-Proto"] == "https"};
    if (hosts != 0) request.host = std::string(head[http::field::host]);
    handler_(request,
             [self = shared_from_this()](const Response& response) { self->write(response); });
  }

  void write(const Response& response) {
    renew_deadline();
    head_ = head_of(response, keep_alive_);
    const std::array<boost::asio::const_buffer, 2> parts{
        boost::asio::buffer(head_),
        boost::asio::buffer(*response.body, head_only_ ? 0 : response.body->size())};
    boost::asio::async_write(
        socket_, parts,
        [self = shared_from_this(), body = response.body](const IoError& error, std::size_t) {
          if (error) return;
          if (self->keep_alive_) return self->read();
          IoError ignored;
          self->socket_.shutdown(Tcp::socket::shutdown_send, ignored);
          self->linger();
        });
  }

  /// To close with input unread would reset the connection, and could cost the client its response.
  void linger() {
    input_.clear();
    socket_.async_read_some(input_.prepare(longest_head),
                            [self = shared_from_this()](const IoError& error, std::size_t) {
                              if (!error) self->linger();
                            });
  }

  Tcp::socket socket_;
  Scheduler& scheduler_;
  const Listener::Handler& handler_;
  Timer deadline_;
  boost::asio::ip::address client_;
  Time active_;
  boost::beast::flat_buffer input_{longest_head};
  std::optional<http::request_parser<http::empty_body>> parser_;
  std::string head_;
  bool keep_alive_ = false;
  bool head_only_ = false;
};

class HttpListener final : public Listener {
 public:
  HttpListener(Loop& loop, Handler handler)
      : scheduler_(loop.scheduler()),
        handler_(std::move(handler)),
        acceptor_(loop.context()),
        pause_(scheduler_) {}

  IoError listen(const Address& address) {
    IoError error;
    const Tcp::endpoint local(boost::asio::ip::make_address(address.host, error), address.port);
    if (!error) acceptor_.open(local.protocol(), error);
    if (!error) acceptor_.set_option(Tcp::acceptor::reuse_address(true), error);
    if (!error) acceptor_.bind(local, error);
    if (!error) acceptor_.listen(Tcp::acceptor::max_listen_connections, error);
    if (!error) accept();
    return error;
  }

 private:
  void accept() {
    acceptor_.async_accept([this](const IoError& error, Tcp::socket socket) {
      if (error) return pause_.start(accept_pause, [this] { accept(); });
      accept();
      make_room();
      const auto fresh = std::make_shared<HttpConnection>(std::move(socket), scheduler_, handler_);
      connections_.push_back(fresh);
      fresh->read();
    });
  }

  /// A newcomer always gets in: the client with the most connections loses its stalest.
  void make_room() {
    std::erase_if(connections_,
                  [](const auto& one) { return one.expired() || !one.lock()->open(); });
    if (connections_.size() < most_connections) return;
    std::map<boost::asio::ip::address, int> held;
    for (const auto& one : connections_) ++held[one.lock()->client()];
    const auto claim = [&](const auto& one) {
      return std::pair(-held[one.lock()->client()], one.lock()->active());
    };
    std::ranges::min_element(connections_, {}, claim)->lock()->close();
  }

  Scheduler& scheduler_;
  Handler handler_;
  Tcp::acceptor acceptor_;
  Timer pause_;
  std::vector<std::weak_ptr<HttpConnection>> connections_;
};

}  // namespace

Result<std::unique_ptr<Listener>> Listener::start(Loop& loop, const Address& address,
                                                  Handler handler) {
  auto listener = std::make_unique<HttpListener>(loop, std::move(handler));
  if (const IoError error = listener->listen(address)) {
    return Error{
        fmt::format("status.http: cannot listen on {}: {}", address.str(), error.message())};
  }
  return std::unique_ptr<Listener>(std::move(listener));
}

}  // namespace iwf::web
