import re
import signal
import subprocess
import sys

import httpx
import pytest


def test_the_command_reads_settings_and_flags_and_logs_no_text(tmp_path):
    (tmp_path / "gecnn.toml").write_text('lang = "en-GB"\ndictionary = "words.txt"\n')
    (tmp_path / "words.txt").write_text("beautifull\n")
    flags = "--port 0 --checks spelling --max-request 0.002 --allow-origin https://editor.example"
    command = [sys.executable, "-m", "gecnn", "serve", *flags.split()]
    text = "The center was beautifull."
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job ignores SIGINT, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]
            headers = {"origin": "https://editor.example"}
            with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60) as http:
                found = http.post("/api/check", json={"text": text}).json()["findings"]
                assert [f["text"] for f in found] == ["center"]
                answer = http.get("/v2/check", params={"text": text, "language": "auto"}).json()
                assert (answer["language"]["code"], len(answer["matches"])) == ("en-GB", 1)
                assert http.post("/api/check", json={"text": text * 100}).status_code == 413
                assert http.get("/health").json()["checks"] == ["spelling"]
        finally:
            server.send_signal(signal.SIGINT)
        assert server.communicate(timeout=60) == ("", "")
    assert server.returncode == 130


def test_a_busy_port_is_one_line(gecnn_cli, http):
    status, _, err = gecnn_cli("serve", "--port", http.base_url.port)
    assert (status, err.count("\n")) == (2, 1) and "choose another --host or --port" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--allow-origin example.org", "is no origin"),
        ("--max-queue 0", "--max-queue"),
        ("--dictionary nowhere.txt", "cannot read nowhere.txt"),
    ],
)
def test_a_bad_flag_is_one_line(gecnn_cli, flags, cause):
    status, _, err = gecnn_cli("serve", "--port", "0", *flags.split())
    assert (status, err.count("\n")) == (2, 1) and cause in err
