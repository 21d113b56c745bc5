"""The one training loop: seeded, resumable, logged, and stopped early when scores stall."""

from __future__ import annotations

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import torch
from torch import Tensor, nn
from torch.utils.tensorboard import SummaryWriter
from tqdm import tqdm

from gecnn.errors import OptionError
from gecnn.training import process_group

LAST, BEST = "last.pt", "best.pt"


@dataclass(frozen=True)
class Schedule:
    """The `trainer` config group; `conf/trainer/default.yaml` explains each key."""

    steps: int
    learning_rate: float
    warmup: float
    weight_decay: float
    validate_every: int
    patience: int | None
    save_seconds: float
    device: str
    threads: int | None
    accumulate: int = 1

    def __post_init__(self) -> None:
        for key in ("steps", "validate_every", "accumulate"):
            if not isinstance(getattr(self, key), int) or getattr(self, key) < 1:
                raise OptionError(f"trainer.{key} must be a positive whole number")
        open_device(self.device)


class Problem(Protocol):
    """What the loop trains. A step's batch depends on the seed and the step alone."""

    @property
    def model(self) -> nn.Module: ...

    def loss(self, step: int) -> Tensor: ...

    def validate(self) -> dict[str, float]:
        """Figures on held-out data. `score` decides which weights are kept: higher is better."""


def open_device(name: str) -> torch.device:
    try:
        device = torch.device(process_group.own_device(name))
        torch.zeros(1, device=device).cpu()
    except (RuntimeError, AssertionError, NotImplementedError) as error:
        cause = str(error).splitlines()[0]
        raise OptionError(f"trainer.device={name} cannot be used ({cause}); try cpu") from None
    return device


def has_bfloat16(device: torch.device) -> bool:
    """Whether bfloat16 is quick here. Emulated, it is slower than float32."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return device.type == "cpu" and bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def fit(problem: Problem, schedule: Schedule, run_dir: Path, seed: int) -> dict[str, float]:
    """Train, or resume from `run_dir`. The model keeps the best weights; gives their figures.

    Under torchrun a step takes the next batches in turn, `accumulate` for each process.
    """
    device = open_device(schedule.device)
    model = problem.model.to(device)
    parameters = [p for p in model.parameters() if p.requires_grad]
    optimizer = torch.optim.AdamW(
        parameters, betas=(0.9, 0.98), weight_decay=schedule.weight_decay, fused=True
    )
    step, stalls, best = 0, 0, {"score": float("-inf")}
    state = process_group.from_leader(lambda: _last_state(run_dir) or {"model": model.state_dict()})
    model.load_state_dict(state["model"])
    if "optimizer" in state:
        optimizer.load_state_dict(state["optimizer"])
        step, stalls, best = state["step"], state["stalls"], state["best"]

    def finished() -> bool:
        return step >= schedule.steps or stalls >= (schedule.patience or schedule.steps + 1)

    saved_at = time.monotonic()
    log = SummaryWriter(str(run_dir / "tensorboard"), purge_step=step + 1)
    bar = tqdm(
        total=schedule.steps,
        initial=step,
        unit="step",
        mininterval=1,
        disable=process_group.rank() > 0,
    )
    with log, bar:
        while not finished():
            for group in optimizer.param_groups:
                group["lr"] = schedule.learning_rate * _rate(step, schedule)
            model.train()
            optimizer.zero_grad()
            first = (step * process_group.size() + process_group.rank()) * schedule.accumulate
            loss = process_group.average(
                _descend(problem, first, schedule.accumulate, seed), parameters
            )
            nn.utils.clip_grad_norm_(parameters, 1.0)
            optimizer.step()
            step += 1
            bar.update()
            log.add_scalar("train/loss", loss.item(), step)

            due = step % schedule.validate_every == 0 or step == schedule.steps
            if due:
                model.eval()
                with torch.no_grad():
                    figures = process_group.from_leader(lambda: _plain(problem.validate()))
                for name, value in figures.items():
                    log.add_scalar(f"dev/{name}", value, step)
                bar.set_postfix(figures)
                stalls += 1
                if figures["score"] >= best["score"]:
                    stalls, best = 0, figures
                    _save({"model": model.state_dict()}, run_dir / BEST)
            if due or time.monotonic() - saved_at > schedule.save_seconds:
                states = {"model": model.state_dict(), "optimizer": optimizer.state_dict()}
                _save(states | {"step": step, "stalls": stalls, "best": best}, run_dir / LAST)
                log.flush()
                saved_at = time.monotonic()
    if kept := process_group.from_leader(
        lambda: best_weights(run_dir) if (run_dir / BEST).exists() else {}
    ):
        model.load_state_dict(kept)
    model.cpu().eval()
    return best


def best_weights(run_dir: Path) -> dict[str, Tensor]:
    weights: dict[str, Tensor] = torch.load(run_dir / BEST, "cpu", weights_only=True)["model"]
    return weights


def _descend(problem: Problem, first: int, n_batches: int, seed: int) -> Tensor:
    """The mean loss of some batches, whose gradient is left in the model."""
    losses = []
    for batch in range(first, first + n_batches):
        torch.manual_seed(seed * 1_000_003 + batch)
        loss = problem.loss(batch) / n_batches
        torch.autograd.backward(loss)
        losses.append(loss.detach())
    return torch.stack(losses).sum()


def _plain(figures: dict[str, float]) -> dict[str, float]:
    """Without NumPy's numbers, which a safe load refuses."""
    return {name: float(value) for name, value in figures.items()}


def _last_state(run_dir: Path) -> dict[str, Any]:
    path = run_dir / LAST
    return torch.load(path, "cpu", weights_only=True) if path.exists() else {}


def _rate(step: int, schedule: Schedule) -> float:
    """Warm up, hold, then fall to nothing over the last three fifths."""
    done = (step + 0.5) / schedule.steps
    return min(done / max(schedule.warmup, 1e-9), 1.0, (1 - done) / 0.6)


def _save(state: dict[str, Any], path: Path) -> None:
    if process_group.rank() > 0:
        return
    partial = path.with_suffix(".partial")
    torch.save(state, partial)
    partial.replace(path)
