import json
import os
import signal
import subprocess
import sys
import time
from importlib.resources import files
from pathlib import Path

import psutil
import pytest
import torch

PARTICLE = ["task=particle", "task.batch={pseudo:4,real:4}", "trainer.threads=1"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_two_processes_train_as_one_does_though_one_is_killed(gecnn_cli, tmp_path):
    common = [
        "train",
        *PARTICLE,
        "trainer.steps=20",
        "trainer.validate_every=4",
        "trainer.patience=null",
    ]
    # A file for the rendezvous, as torchrun's own store would listen on every interface.
    flags = "--nproc-per-node=2 --max-restarts=1 --local-addr=127.0.0.1 --rdzv-backend=c10d"
    meeting = ["--rdzv-conf=store_type=file", f"--rdzv-endpoint={tmp_path / 'meeting'}"]
    with subprocess.Popen(
        [
            sys.executable,
            "-m",
            "torch.distributed.run",
            *flags.split(),
            *meeting,
            "-m",
            "gecnn",
            *common,
            "run_dir=two",
        ],
        env=os.environ | {"TORCH_DISABLE_SHARE_RDZV_TCP_STORE": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as launcher:
        while launcher.poll() is None and not Path("two/last.pt").exists():
            time.sleep(0.01)
        assert launcher.poll() is None, launcher.stderr.read()
        agent = psutil.Process(launcher.pid)
        members = agent.children()
        sockets = [own for process in (agent, *members) for own in process.net_connections()]
        members[-1].send_signal(signal.SIGKILL)
        out, err = launcher.communicate()
    assert launcher.returncode == 0, err
    assert {own.laddr.ip.removeprefix("::ffff:") for own in sockets} == {"127.0.0.1"}
    assert err.count("| 0/20 [00:00<?") == 1 < err.count("/20 [00:00<?")

    usual = torch.get_num_threads()
    status, alone, _ = gecnn_cli(*common, "trainer.accumulate=2", "run_dir=one")
    torch.set_num_threads(usual)
    assert status == 0
    assert json.loads(out) == pytest.approx(json.loads(alone) | {"run_dir": "two"}, abs=1e-3)
    one, two = (torch.load(f"{name}/last.pt")["model"] for name in ("one", "two"))
    torch.testing.assert_close(one, two, atol=1e-3, rtol=0)


def test_a_sweep_in_other_processes_gives_its_rows_its_figure_and_its_errors(gecnn_cli):
    pytest.importorskip("hydra_plugins.hydra_joblib_launcher")
    sample = files("gecnn.japanese.particle.training") / "sample.tsv"
    tuning = f"calibration.corpora={{own:{{format:pairs,path:'{sample}'}}}}"
    sweep = ["train", "-m", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2", *PARTICLE]
    sweep += [tuning, "trainer.steps=2"]
    status, out, err = gecnn_cli(*sweep, "task.multiplier=0,2", "run_dir=runs")
    assert status == 0, err
    assert [json.loads(row)["run_dir"] for row in out.splitlines()] == ["runs/0", "runs/1"]
    assert Path("runs/multiplier.png").exists()
    status, out, err = gecnn_cli(*sweep, "task.multiplier=8,9", "run_dir=wrong")
    assert (status, out) == (2, "")
    assert "task.multiplier must be" in err


def test_the_slurm_config_composes(gecnn_cli):
    pytest.importorskip("hydra_plugins.hydra_submitit_launcher")
    shown = "--cfg", "hydra", "-p", "hydra.launcher"
    status, out, err = gecnn_cli("train", *shown, "hydra/launcher=slurm", "hydra.launcher.qos=low")
    assert status == 0, err
    assert all(part in out for part in ("SlurmLauncher", "qos: low", "name: gecnn"))
