"""Date the start of a financial bubble."""
