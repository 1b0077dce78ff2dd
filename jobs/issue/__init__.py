"""Issues forecasts into the ledger, hindcasts the past, and verifies the ledger."""
