"""EM2C with a spline flow in PyTorch on Two Rings, at the paper's settings: flow.py SEED"""

import json
import sys

import numpy as np
import torch
from mixtures import Array, Density, rw, sw2, tempered, weights
from torch.nn.functional import pad, softmax, softplus

BOUND, BINS, N = 5.0, 8, 10000


def spline(v: torch.Tensor, raw: torch.Tensor, inverse: bool) -> tuple[torch.Tensor, torch.Tensor | None]:
    knots = [
        pad(softmax(part, 1).cumsum(1), (1, 0)) * 2 * BOUND - BOUND for part in (raw[:, :BINS], raw[:, BINS : 2 * BINS])
    ]
    slopes = pad(softplus(raw[:, 2 * BINS :] + 0.5413) + 1e-3, (1, 1), value=1.0)
    inside, u = v.abs() < BOUND, v.clamp(-BOUND, BOUND)
    k = (u[:, None] >= knots[inverse][:, 1:-1]).sum(1, keepdim=True)
    (x0, x1), (y0, y1), (d0, d1) = ((a.gather(1, k)[:, 0], a.gather(1, k + 1)[:, 0]) for a in (*knots, slopes))
    s = (y1 - y0) / (x1 - x0)
    bend = d0 + d1 - 2 * s
    if inverse:
        a, b, c = (y1 - y0) * (s - d0) + (u - y0) * bend, (y1 - y0) * d0 - (u - y0) * bend, -s * (u - y0)
        return torch.where(inside, x0 + (x1 - x0) * 2 * c / (-b - (b * b - 4 * a * c).clamp(min=0).sqrt()), v), None
    t = (u - x0) / (x1 - x0)
    below = s + bend * t * (1 - t)
    slope = s * s * (d1 * t * t + 2 * s * t * (1 - t) + d0 * (1 - t) ** 2) / below**2
    return torch.where(inside, y0 + (y1 - y0) * (s * t * t + d0 * t * (1 - t)) / below, v), slope.log() * inside


class Flow(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        nn = torch.nn
        self.nets = nn.ModuleList(
            nn.Sequential(nn.Linear(1, 64), nn.ReLU(), nn.Linear(64, 64), nn.ReLU(), nn.Linear(64, 3 * BINS - 1))
            for _ in range(3)
        )

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        a, b, total = x[:, 0], x[:, 1], torch.zeros(())
        for net in self.nets:
            moved, log_slope = spline(a, net(b[:, None]), False)
            a, b, total = b, moved, total + log_slope
        return total - (a * a + b * b) / 2 - np.log(2 * np.pi)

    @torch.no_grad()
    def logp(self, x: Array) -> Array:
        return self(torch.tensor(x).float()).double().numpy()

    @torch.no_grad()
    def sample(self, n: int, rng: np.random.Generator) -> Array:
        a, b = torch.tensor(rng.standard_normal((2, n))).float()
        for net in reversed(self.nets):
            a, b = spline(b, net(a[:, None]), True)[0], a
        return torch.stack([a, b], 1).double().numpy()

    def fit(self, z: Array) -> "Flow":
        points, adam = torch.tensor(z).float(), torch.optim.Adam(self.parameters(), 1e-3)
        for _ in range(8):
            for batch in points[torch.randperm(len(z))].split(256):
                adam.zero_grad()
                (-self(batch).mean()).backward()
                adam.step()
        return self


class Rings:
    def logp(self, x: Array) -> Array:
        r = np.hypot(*x.T)
        return np.logaddexp(-((r - 1) ** 2) / 0.02, -((r - 4) ** 2) / 0.02) - np.log(r)

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        r, angle = rng.choice([1, 4], n) + 0.1 * rng.standard_normal(n), rng.uniform(0, 2 * np.pi, n)
        return np.c_[r * np.cos(angle), r * np.sin(angle)]


class Start:
    def logp(self, x: Array) -> Array:
        return -(x**2).sum(1) / 0.08

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        return 0.2 * rng.standard_normal((n, 2))


def run(seed: int) -> float:
    rng, t, flow = np.random.default_rng(seed), Rings(), Flow()
    q: Density = Start()
    for _ in range(6):
        x = q.sample(N, rng)
        y = rw(t, x, 0.9, 10, rng)
        w = np.r_[0.8 * tempered(t.logp(x) - q.logp(x), 0), 0.2 * tempered(t.logp(y) - q.logp(y), 0)]
        flow.fit(rw(t, np.vstack([x, y])[rng.choice(2 * N, N, p=w / w.sum())], 0.1, 5, rng))
        q = flow
    x = q.sample(N, rng)
    return sw2(x[rng.choice(N, N, p=weights(t.logp(x) - q.logp(x)))], t.sample(N, rng), rng)


if __name__ == "__main__":
    torch.manual_seed(int(sys.argv[1]))
    print(json.dumps({"sw2": run(int(sys.argv[1]))}))
