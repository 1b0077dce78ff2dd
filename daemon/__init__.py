"""The command line, the scheduler and the ties to systemd."""
