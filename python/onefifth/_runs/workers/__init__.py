"""Work on a user's executor: getting a problem there, and one run's calls side by side."""
