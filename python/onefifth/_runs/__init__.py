"""`run`, `batch` and `Optimizer`, with their engines and results."""
