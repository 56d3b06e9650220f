"""The paper's numbers, figures and claims, computed afresh."""
