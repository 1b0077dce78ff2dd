"""All SQL: migrations, event versions, the ledger and the published history."""
