"""Latency of `gecnn serve` for one client and for sixteen, and whether their answers agree.

python bench/serving.py [--seconds 30] [--clients 16] [FILE]

A request is one paragraph of the file, or else sixty generated words. Each client sends its next
request as soon as it has an answer. Exits 1 if a request fails or an answer differs.
"""

from __future__ import annotations

import argparse
import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from texts import generated_text

import gecnn

N_PARAGRAPHS = 200
LONG_CHARACTERS = 30_000


class Reply(NamedTuple):
    text: str
    status: int
    body: bytes
    seconds: float


@contextmanager
def serving() -> Iterator[int]:
    command = [sys.executable, "-m", "gecnn", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = server.stderr.readline() if server.stderr else ""
            if not (port := re.search(r"http://127\.0\.0\.1:(\d+)", line)):
                sys.exit(f"the server did not start: {line}")
            yield int(port[1])
        finally:
            server.terminate()


def ask(port: int, texts: Iterator[str], done: Callable[[], bool] = bool) -> list[Reply]:
    """One client, on one connection, until its texts end or it is done."""
    replies = []
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        for text in texts:
            request = json.dumps({"text": text}, ensure_ascii=False).encode()
            started = time.perf_counter()
            try:
                headers = {"Content-Type": "application/json"}
                connection.request("POST", "/api/check", request, headers)
                response = connection.getresponse()
                status, body = response.status, response.read()
            except (OSError, HTTPException):
                status, body = 0, b""
                connection.close()
            replies.append(Reply(text, status, body, time.perf_counter() - started))
            if done():
                break
    return replies


def latency(replies: list[Reply]) -> str:
    ms = sorted(1000 * reply.seconds for reply in replies)
    return (
        f"median {statistics.median(ms):.0f} ms, 99th percentile {ms[len(ms) * 99 // 100]:.0f} ms"
    )


def library_seconds(paragraphs: list[str]) -> float:
    """The median for a paragraph without the server."""
    checker, seconds = gecnn.load(), []
    for paragraph in paragraphs:
        started = time.perf_counter()
        checker.check(paragraph)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def read_paragraphs(file: Path | None, n: int) -> list[str]:
    if file:
        parts = re.split(r"\n\s*\n", file.read_text("utf-8"))
        return list(dict.fromkeys(filter(str.strip, parts)))[:n]
    words = generated_text(60 * n).split()
    return [" ".join(words[i : i + 60]) for i in range(0, 60 * n, 60)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--clients", type=int, default=16)
    asked = parser.parse_args()
    paragraphs = read_paragraphs(asked.file, N_PARAGRAPHS)
    whole = "\n\n".join(paragraphs) + "\n\n"
    long = (whole * (LONG_CHARACTERS // len(whole) + 1))[:LONG_CHARACTERS]
    direct = library_seconds(paragraphs)

    with serving() as port, ThreadPoolExecutor(asked.clients) as pool:
        alone = ask(port, iter(paragraphs))
        started = time.perf_counter()

        def client(n: int) -> list[Reply]:
            texts = islice(cycle(paragraphs), n * len(paragraphs) // asked.clients, None)
            return ask(port, texts, lambda: time.perf_counter() - started > asked.seconds)

        together = [reply for own in pool.map(client, range(asked.clients)) for reply in own]
        rate = len(together) / (time.perf_counter() - started)
        _, once, tenfold, refused = ask(port, iter([long, long, long * 10, "a" * 2_000_000]))
        running = pool.submit(ask, port, iter([long * 3]))
        beside = ask(port, cycle(paragraphs), running.done)

    expected = {reply.text: reply.body for reply in alone}
    replies = [*alone, *together, *beside]
    failed = sum(reply.status != 200 for reply in (*replies, once, tenfold, *running.result()))
    differing = sum(r.status == 200 and r.body != expected[r.text] for r in replies)
    ratio = statistics.median(reply.seconds for reply in alone) / direct
    size = statistics.median(map(len, paragraphs))
    print(f"paragraphs          {len(paragraphs)}, of a median {size:.0f} characters")
    print(f"1 client            {latency(alone)}; {ratio:.2f} times the library's median")
    print(f"{f'{asked.clients} clients':20}{latency(together)}; {rate:.0f} requests a second")
    print(f"beside a long text  {latency(beside)}")
    print(f"ten times the text  {tenfold.seconds / once.seconds:.1f} times the time")
    print(f"2 MB                {refused.status} in {1000 * refused.seconds:.0f} ms")
    print(f"requests            {len(replies):,}; {failed} failed, {differing} differed")
    sys.exit(bool(failed or differing))


if __name__ == "__main__":
    main()
