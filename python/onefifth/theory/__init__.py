from ._rates import optimal_rate

__all__ = ["optimal_rate"]
