import multiprocessing
import os
import signal
import socket
import subprocess
import sys
from itertools import count, islice

import pytest

import gecnn
from gecnn.frontends import workers
from gecnn.frontends.workers import check_texts
from gecnn.lattice import threads

ARGUMENTS = {"checks": "spelling"}
TEXTS = [
    "",
    "".join(f"We recieved {n} letters.\r\nThey were definately long\r\n \r\n" for n in range(40)),
    *(f"The {n} boxes arived with Mr.\nSmith." for n in range(60)),
]


@pytest.fixture(autouse=True)
def small_shards(monkeypatch):
    monkeypatch.setattr(workers, "_SHARD_BYTES", 120)


@pytest.fixture(scope="module")
def wanted():
    found = list(check_texts(TEXTS, ARGUMENTS))
    assert len(found[1]) == 80
    return found


FORKED = """
import multiprocessing
from functools import partial
from gecnn.frontends import workers
workers._SHARD_BYTES = 120
sentences = [f"The {n} boxes arived." for n in range(100)]
check = partial(workers.check_sentences, arguments={"checks": "spelling"}, scheduler=None)
long = check(["We saw the boxes and " * 30 + "left."] * 24, jobs=None)
next(long)
assert {type(child).__name__ for child in multiprocessing.active_children()} == {"ForkProcess"}
long.close()
wanted = list(check(sentences, jobs=1))
assert all(wanted)
for size, n_processes in ((9, 0), (100, 3)):
    results = check(sentences[:size], jobs=None)
    found, children = [next(results)], multiprocessing.active_children()
    assert [type(child).__name__ for child in children] == ["ForkProcess"] * n_processes
    for child in children[:1]:
        child.kill()
    assert [*found, *results] == wanted[:size]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_much_text_gets_a_forked_process_for_each_core():
    """In a process of its own, since this one has PyTorch."""
    command, environment = [sys.executable, "-c", FORKED], os.environ | {"OMP_NUM_THREADS": "3"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_containers_quota_limits_the_cores(tmp_path):
    for name, content in (("some", "150000 100000\n"), ("all", "max 100000\n")):
        (tmp_path / name).write_text(content)
    found = [threads._quota(tmp_path / name) for name in ("some", "all", "absent")]
    assert found == [2, sys.maxsize, sys.maxsize]


def test_processes_give_the_same_lazily_though_one_is_killed(wanted):
    before = set(multiprocessing.active_children())
    endless = (TEXTS[n % len(TEXTS)] for n in count())
    results = check_texts(endless, ARGUMENTS, jobs=2)
    found = [next(results)]
    (set(multiprocessing.active_children()) - before).pop().kill()
    assert [*found, *islice(results, len(TEXTS) - 1)] == wanted
    results.close()
    assert set(multiprocessing.active_children()) == before


def test_a_cluster_gives_the_same_though_a_worker_is_killed(wanted):
    distributed = pytest.importorskip("distributed")
    # Without a scheduler's HTTP address on the loopback, Dask opens one on every interface.
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        results = check_texts(TEXTS, ARGUMENTS, scheduler=cluster.scheduler_address)
        found = [next(results)]
        os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)
        assert [*found, *results] == wanted
        loads = client.run(lambda: workers._checker.cache_info().misses, on_error="ignore")
        assert max(loads.values()) == 1


def test_a_silent_address_is_one_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(gecnn.OptionError, match="no Dask scheduler answers"):
            next(check_texts(["a"], {}, scheduler=address))


@pytest.mark.parametrize(
    ("texts", "arguments", "jobs", "cause"),
    [
        (["a"], {}, 0, "jobs must be"),
        ("a", {}, 2, "several texts"),
        ([None], {}, 2, "must be a str"),
        (["a"], {"model": "absent"}, 2, "no model"),
    ],
)
def test_bad_arguments_are_refused(texts, arguments, jobs, cause):
    with pytest.raises(gecnn.GecnnError, match=cause):
        list(check_texts(texts, arguments, jobs=jobs))


def test_a_term_is_counted_across_shards():
    text = "Please open the windoqw of the kitchen.\n\n" * 12
    (found,) = check_texts([text], ARGUMENTS, jobs=2)
    assert [(f.start, f.safe) for f in found] == [(16, False)]
