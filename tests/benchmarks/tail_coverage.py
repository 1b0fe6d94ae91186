"""How often the interval of `fit_tail` holds the true alpha, and how often it has doubts."""

import numpy as np

import powerlaw_q as pq

ALPHA = 1.5
POWER_LAWS = {
    "Pareto": lambda rng, n: 1 + rng.pareto(ALPHA, n),
    "Uniform body, 10% Pareto": lambda rng, n: np.where(
        rng.random(n) < 0.1, 1 + rng.pareto(ALPHA, n), rng.random(n)
    ),
    "Pareto from 3, rounded down": lambda rng, n: np.floor(3 + 3 * rng.pareto(ALPHA, n)),
    "Fréchet": lambda rng, n: rng.exponential(size=n) ** (-1 / ALPHA),
    "Lomax": lambda rng, n: rng.pareto(ALPHA, n),
}
OTHER_LAWS = {
    "Exponential": lambda rng, n: rng.exponential(size=n),
    "Lognormal, σ = 1": lambda rng, n: rng.lognormal(0, 1, n),
    "Lognormal, σ = 2": lambda rng, n: rng.lognormal(0, 2, n),
}


def repeated_fits(draw, size, trials):
    """Return the mean alpha, the coverage, the median width and the share doubted."""
    rng = np.random.default_rng(1)
    fits = [pq.fit_tail(draw(rng, size), seed=rng) for _ in range(trials)]
    low, high = np.transpose([fit.interval for fit in fits])
    return (
        np.mean([fit.alpha for fit in fits]),
        np.mean((low <= ALPHA) & (high >= ALPHA)),
        np.median(high - low),
        np.mean([bool(fit.doubts) for fit in fits]),
    )


if __name__ == "__main__":
    for name, draw in (POWER_LAWS | OTHER_LAWS).items():
        for size in (1000, 100_000):
            alpha, covered, width, doubted = repeated_fits(draw, size, trials=200)
            interval = f"{covered:.1%} | {width:.2f}" if name in POWER_LAWS else "|"
            print(f"| {name} | {size:,} | {alpha:.2f} | {interval} | {doubted:.1%} |", flush=True)
