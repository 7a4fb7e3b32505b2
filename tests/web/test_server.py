"""The HTTP server: its routes, its guards and its limits."""
import socket

from tests.rig.ports import bound
from tests.rig.waiting import LIMIT, until
from tests.web.served import TOKEN, Served


class Routes(Served):
    def raw(self, request):
        with socket.create_connection(("127.0.0.1", self.port), LIMIT) as link:
            link.sendall(request)
            return b"".join(iter(lambda: link.recv(65536), b"")).decode()

    def test_when_all_is_well_then_health_and_metrics_are_served_on_one_connection(self):
        self.serve()
        link = self.connection()
        self.assertEqual(self.get("/healthz", link=link)[::2], (200, "ok\n"))
        head = self.get("/healthz", "HEAD", link)
        self.assertEqual((head.status, head.headers["Content-Length"], head.text), (200, "3", ""))
        metrics = self.get("/metrics", link=link)
        self.assertEqual(metrics.status, 200)
        self.assertIn("version=0.0.4", metrics.headers["Content-Type"])
        self.assertIn("default-src 'none'", metrics.headers["Content-Security-Policy"])
        self.assertTrue(self.raw(b"GET /healthz HTTP/1.0\r\n\r\n").endswith("\r\n\r\nok\n"))

    def test_when_a_peer_is_down_then_health_names_it(self):
        self.prepare(transport="tcp")
        self.config["peer"][0]["address"] = f"127.0.0.1:{self.ports.take()}"
        self.serve()
        self.radios.send("alert")
        until("the fault", lambda: "county" in self.get("/healthz").text)
        self.assertEqual(self.get("/healthz").status, 503)

    def test_when_a_request_is_bad_then_it_is_refused_and_the_next_is_served(self):
        self.serve()
        host = b" HTTP/1.1\r\nConnection: close\r\nHost: localhost\r\n"
        for status, request in (
                (405, b"POST /healthz" + host + b"Content-Length: 2\r\n\r\n{}"),
                (400, b"GET /healthz" + host + b"Content-Length: 2\r\n\r\n{}"),
                (400, b"GET /healthz" + host + b"Host: localhost\r\n\r\n"),
                (400, b"GET /healthz HTTP/1.1\r\n\r\n"),
                (400, b"\x16\x03\x01\x02\x00\x01\r\n\r\n"),
                (400, b"GET /page/ladder?from=%&to=99999999999999999" + host + b"\r\n"),
                (404, b"GET /../iwfd.toml" + host + b"\r\n"),
                (431, b"GET /" + host + b"Cookie: " + b"x" * 40000 + b"\r\n\r\n")):
            with self.subTest(request[:60]):
                self.assertEqual(self.raw(request)[:12], f"HTTP/1.1 {status}")
        self.assertEqual(self.get("/healthz").status, 200)

    def test_when_idle_clients_fill_the_server_then_the_stalest_makes_room(self):
        self.serve()
        idle = [self.enterContext(socket.create_connection(("127.0.0.1", self.port), LIMIT))
                for _ in range(100)]
        self.assertEqual(self.get("/healthz").status, 200)
        self.assertEqual(idle[0].recv(1), b"")
        self.radio_calls()

    def test_when_many_look_at_once_then_they_share_samples(self):
        self.serve()
        links = [self.connection() for _ in range(40)]
        for link in links:
            link.request("GET", "/page/state")
        self.assertLess(len({link.getresponse().read() for link in links}), len(links) / 2)

    def test_when_the_port_is_taken_then_the_daemon_says_so(self):
        self.prepare()
        port = self.ports.take()
        self.enterContext(bound("127.0.0.1", port, socket.SOCK_STREAM)).listen()
        self.config["status"]["http"] = f"127.0.0.1:{port}"
        daemon = self.launch(self.config)
        self.assertEqual(daemon.wait(), 1)
        self.assertIn(f"127.0.0.1:{port}: Address already in use", daemon.output)


class Guards(Served):
    def test_when_the_host_is_a_strangers_then_nothing_is_served(self):
        self.serve(hosts=["wall.example"])
        for host, status in (("localhost:9", 200), ("WALL.example", 200), ("other.example", 421),
                             ("localhost.other.example", 421), ("192.0.2.1", 421), ("", 421)):
            with self.subTest(host):
                self.assertEqual(self.get("/healthz", Host=host).status, status)

    def test_when_there_is_a_token_then_every_route_needs_it(self):
        self.serve(token=TOKEN)
        for path in "/", "/metrics", "/healthz", "/page/state", "/page/ladder", "/nothing":
            self.assertEqual(self.get(path).status, 401, path)
        for wrong in "", TOKEN[:-1], TOKEN + "x":
            self.assertEqual(self.get("/healthz", Authorization=f"Bearer {wrong}").status, 401)
            self.assertEqual(self.get("/", Cookie=f"iwf_token_{self.port}={wrong}").status, 401)
            self.assertEqual(self.get(f"/?token={wrong}").status, 401)
        self.assertEqual(self.get("/metrics", Authorization=f"bearer {TOKEN}").status, 200)
        self.assertEqual(self.get(f"/healthz?token={TOKEN.replace('~', '%7E')}").status, 200)

    def test_when_the_token_is_in_the_address_then_it_becomes_a_cookie(self):
        self.serve(token=TOKEN)
        status, headers, _ = self.get(f"/?token={TOKEN}", **{"X-Forwarded-Proto": "https"})
        self.assertEqual((status, headers["Location"]), (303, "./"))
        cookie, *attributes = headers["Set-Cookie"].split("; ")
        self.assertLessEqual({"HttpOnly", "SameSite=Lax", "Secure"}, set(attributes))
        self.assertEqual(self.get("/healthz", Cookie=f"a=b; {cookie}").status, 200)
        self.assertNotIn(TOKEN, self.daemon.output)
