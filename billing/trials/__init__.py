"""Trials: what a made-up customer would be quoted and billed. `tariffs.trials` says what one is, and stores it."""
