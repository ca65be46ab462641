"""What the server refuses. Every request goes to the server that this module starts."""

import http.client
import json
import shutil
import socket
from types import SimpleNamespace
from urllib.parse import parse_qs, quote, urlsplit

import psutil
import pytest

from benchmarks.workbench import serving
from chainsim.workbench import limits
from tests.making import ROOT

SALES = b"date,units\n2025-01-06,5\n2025-01-13,7\n2025-01-20,6\n2025-01-27,8\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    shutil.copy(ROOT / "scenarios" / "firm.toml", folder)
    (folder / "private.csv").write_bytes(SALES)
    (folder / "code.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    with serving(folder / "firm.toml", cwd=ROOT) as process:
        address = urlsplit(process.address)
        (token,) = parse_qs(address.query)["token"]

        def ask(path, body=None, token=token, query="", **headers):
            connection = http.client.HTTPConnection(address.hostname, address.port)
            sent = json.dumps(body) if isinstance(body, dict) else body
            target = f"{path}?{query}" + (f"&token={token}" if token else "")
            connection.request("GET" if body is None else "POST", target, sent, headers)
            answer = connection.getresponse()
            text = answer.read().decode()
            connection.close()
            is_json = answer.headers["Content-Type"] == "application/json"
            data = json.loads(text) if is_json else None
            return SimpleNamespace(
                status=answer.status, headers=answer.headers, text=text, json=data
            )

        yield SimpleNamespace(ask=ask, folder=folder, address=address, pid=process.pid)


def edit(server, address, typed):
    return server.ask("/do/edit", {"address": address, "typed": typed})


def finished(server, name, job):
    status = {"state": "running", "version": 0}
    while status["state"] == "running":
        status = server.ask(f"/work/{name}/{job}/after/{status['version']}").json
    return server.ask(f"/work/{name}/{job}/after/0").json


def test_it_listens_on_loopback_only(server):
    listening = [
        x.laddr for x in psutil.Process(server.pid).net_connections() if x.status == "LISTEN"
    ]
    assert listening == [("127.0.0.1", server.address.port)]


@pytest.mark.parametrize("token", [None, "wrong", "%C3%A9"])
@pytest.mark.parametrize(
    ("path", "body"),
    [("/", None), ("/do/state", {}), ("/upload/sales", SALES), ("/work/timeline/1/file", None)],
)
def test_every_request_needs_the_token(server, token, path, body):
    answer = server.ask(path, body, token)
    assert answer.status == 403
    assert "acme" not in answer.text


def test_other_hosts_and_origins_are_refused_even_with_the_token(server):
    own, port = server.address.netloc, server.address.port
    assert server.ask("/do/state", {}, Origin=f"http://{own}").status == 200
    assert server.ask("/", Host=f"localhost:{port}").status == 200
    for host in (f"other.invalid:{port}", "127.0.0.1", f"127.0.0.1.other.invalid:{port}"):
        assert server.ask("/", Host=host).status == 403
    for origin in (
        "http://other.invalid",
        "null",
        f"http://127.0.0.1:{port + 1}",
        f"https://{own}",
    ):
        assert server.ask("/do/state", {}, Origin=origin).status == 403


def test_the_page_runs_only_its_own_script_and_the_timeline_is_sandboxed(server):
    policy = server.ask("/").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'sha256-")
    job = server.ask("/work/timeline", {}).json["job"]
    assert finished(server, "timeline", job)["state"] == "done"
    timeline = server.ask(f"/work/timeline/{job}/file")
    assert timeline.headers["Content-Security-Policy"] == "sandbox allow-scripts"


@pytest.mark.parametrize(
    ("address", "kind"),
    [
        (["customers", "shop", "demand"], 'kind = "history", '),
        (["customers", "shop", "lateness"], 'kind = "history", '),
        (["links", 0, "lead_time"], 'kind = "history", '),
        (["links", 0, "open_invoices"], ""),
    ],
)
def test_a_change_cannot_name_a_file_or_learn_whether_it_exists(server, address, kind):
    files = "private.csv", server.folder / "private.csv", "../absent.csv"
    answers = [edit(server, address, f"{{ {kind}file = '{file}' }}") for file in files]
    assert {(x.status, x.json["error"]) for x in answers} == {
        (400, "the workbench reads only the files that the scenario already names")
    }


def test_no_other_request_can_name_a_file(server):
    private = str(server.folder / "private.csv")
    for key in ("variants", "tables", "customers"):
        assert "no such field" in edit(server, [key], f"{{ x = '{private}' }}").json["error"]
    assert "no example" in server.ask("/do/open", {"name": "../scenarios/beer-game"}).json["error"]
    assert server.ask("/work/download", {"what": "../x", "replications": 1}).status == 400
    assert server.ask("/firm.toml").status == server.ask("/../firm.toml").status == 404
    server.ask("/upload/sales", SALES, query="name=a.csv")
    for keys in (f"file = '{private}'", f"'sales.file' = '{private}'"):
        answer = server.ask("/do/answer", {"role": "sales", "keys": keys, "adding": False})
        assert "only what you upload" in answer.json["error"]
    texts = {"payables": private, "path": private, "cash": "5"}
    server.ask("/do/facts", {"texts": texts})
    found = finished(server, "draft", server.ask("/work/draft", {}).json["job"])["found"]
    assert found["commands"] == ["chainsim init my-firm.toml --sales a.csv --cash 5"]
    server.ask("/do/open", {"name": "file"})


def test_an_upload_cannot_choose_its_folder_or_its_kind(server):
    before = sorted(server.folder.iterdir())
    for name in (server.folder / "private.csv", "../../private.csv", "..\\private.csv"):
        answer = server.ask("/upload/sales", b"other", query=f"name={quote(str(name))}")
        assert answer.json["intake"]["roles"][0]["name"] == "private.csv"
    assert server.ask("/upload/sales", b"1", query="name=code.py").status == 400
    assert server.ask("/upload/plugin", b"1", query="name=a.csv").status == 400
    assert sorted(server.folder.iterdir()) == before
    assert (server.folder / "private.csv").read_bytes() == SALES


def test_a_request_cannot_run_code(server):
    code = str(server.folder / "code.py")
    for typed in (code, {"kind": code}, {"kind": "os.system"}):
        assert "unknown policy" in edit(server, ["firms", "acme", "policy"], typed).json["error"]
    answer = edit(server, ["firms", "acme", "cash"], f"exec(open({code!r}).read())")
    assert "should be a number" in answer.json["error"]
    keys = {"firm": "acme", "replications": 1, "plugin": code}
    assert server.ask("/work/figures", keys).status == 400
    assert not (server.folder / "ran").exists()


def test_input_past_a_limit_is_refused(server):
    for path, limit in ("/upload/sales", limits.UPLOAD_BYTES), ("/do/state", limits.REQUEST_BYTES):
        assert server.ask(path, b"", **{"Content-Length": str(limit + 1)}).status == 413
    in_parts = iter([b" " * limits.REQUEST_BYTES, b"{}"])  # with no stated length
    assert server.ask("/do/state", in_parts).status == 413
    keys = {"firm": "acme", "replications": limits.REPLICATIONS + 1}
    assert "10000" in server.ask("/work/figures", keys).json["error"]
    edit(server, ["customers", "shop", "demand"], {"kind": "poisson", "mean": "5"})
    assert "limit" in edit(server, ["periods"], "200000").json["error"]
    server.ask("/do/undo", {"path": None})


@pytest.mark.parametrize(
    "body",
    [
        *(b"[", b"[]", b"\xff", b"[" * 100_000, b'{"desk": 1}', b'{"address": [], "typed": ""}'),
        b'{"address": ["firms", "\\ud800", "cash"], "typed": "1"}',
        b'{"address": ["links", -1, "price"], "typed": "1"}',
        b'{"address": ["links", "0", "price"], "typed": "1"}',
        b'{"address": ["shocks", "x"], "typed": null}',
        b'{"address": ["firms", "acme", "cash"], "typed": "nan"}',
    ],
    ids=lambda body: repr(body[:50]),
)
def test_a_malformed_request_is_refused_and_changes_nothing(server, body):
    assert server.ask("/do/edit", body).status == 400
    assert server.ask("/do/state", {}).json["open"]["changes"] == []


def test_a_game_tells_nothing_of_the_future_and_takes_an_order_once(server):
    """Two games that differ only in demand to come look the same until it has come."""
    seen = []
    for later in (5, 50):
        texts = {"kind": "normal", "mean": "10", "sd": "2", "observed": str([9] + [later] * 25)}
        assert edit(server, ["customers", "shop", "demand"], texts).status == 200
        server.ask("/do/play", {"firm": "acme", "seed": 1})
        order = {"period": 1, "units": "7", "pay": {}, "to_end": False}
        server.ask("/do/order", order)
        seen.append(server.ask("/do/order", order).json["match"] | {"number": 0})
        early = finished(server, "debrief", server.ask("/work/debrief", {}).json["job"])
        assert (early["state"], early["found"]) == ("failed", None)
    server.ask("/do/undo", {"path": None})
    assert seen[0] == seen[1]
    assert (seen[0]["now"]["period"], seen[0]["now"]["demand"]) == (2, 9)


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = cli("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert (ran.code, ran.out) == (2, "")
    assert "cannot listen on port" in ran.err
