"""Numbers as people read them."""

from __future__ import annotations


def number(value: float, unit: str = "") -> str:
    digits = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return f"{digits} {unit}".strip()


def percent_up(gap: float) -> str:
    """Rounds up, since the figure is a promise."""
    return f"{-(-gap * 1e5 // 1) / 1000:g}%"
